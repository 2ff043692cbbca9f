"""The keys of a flanged waveguide part, and the metal that they describe."""

from dataclasses import dataclass
from typing import Self

from geomgen.catalog.flanges import flange_named, flanges_for
from geomgen.designers.flanges import NONE, choose_flange
from geomgen.errors import SpecError
from geomgen.plans.guide import Flange, Housing
from geomgen.spec.fields import Conductivity, Length, MetalName, key
from geomgen.spec.guide import Guide
from geomgen.spec.metal import metal_of
from geomgen.spec.part import PartSpec
from geomgen.spec.units import LENGTH, Quantity


@dataclass(frozen=True)
class Housed:
    housing: Housing
    warnings: tuple[str, ...]


class FlangedSpec(PartSpec):
    flange: str | None = key('A name such as "UBR100", "plain" or "none"; else the usual one', None)
    flange_in: str | None = key("The flange at port 1 alone", None)
    flange_out: str | None = key("The flange at port 2 alone", None)
    flange_thickness: Length | None = key("In place of the catalogue's", None)
    wall: Length | None = key("Wall thickness; else the standard guide's", None)
    metal: MetalName = key("aluminum, copper, silver, gold, brass or perfect", "aluminum")
    conductivity: Conductivity | None = key("S/m, in place of the metal's own", None)

    def housed(self, guide_in: Guide, guide_out: Guide) -> Housed:
        """The wall and the flanges of a part between these guides."""
        wall = self.wall or max(_usual_wall(guide_in), _usual_wall(guide_out))
        flanges: list[Flange | None] = []
        warnings: list[str] = []
        for end, guide, other in (("in", guide_in, guide_out), ("out", guide_out, guide_in)):
            name, name_key = getattr(self, f"flange_{end}"), f"flange_{end}"
            if name is None and not (_fits(self.flange, other) and not _fits(self.flange, guide)):
                name, name_key = self.flange, "flange"
            flange, notes = choose_flange(name, guide, wall, self.flange_thickness, name_key)
            _check_wall(flange, guide, wall)
            flanges.append(flange)
            warnings += notes
        housing = Housing(metal_of(self.metal, self.conductivity), wall, (flanges[0], flanges[1]))
        return Housed(housing, tuple(dict.fromkeys(warnings)))

    def filled(self, housing: Housing, **lengths: float) -> Self:
        """This spec with its housing's defaults, and any other lengths, written out."""
        sizes = {name: Quantity.of(size, LENGTH) for name, size in lengths.items()}
        names = {
            f"flange_{end}": flange.name if flange else NONE
            for end, flange in zip(("in", "out"), housing.flanges, strict=True)
            if flange is None or self.flange_thickness or _is_whole(flange)
        }
        return self.replace(wall=Quantity.of(housing.wall, LENGTH), **names, **sizes)


def _is_whole(flange: Flange) -> bool:
    """Whether the name alone rebuilds this flange."""
    standard = flange_named(flange.name)
    return standard is None or standard.thickness is not None


def _fits(name: str | None, guide: Guide) -> bool:
    standard = guide.standard
    return bool(name and standard and flange_named(name) in flanges_for(standard.name))


def _usual_wall(guide: Guide) -> float:
    listed = guide.standard.wall if guide.standard else None
    return listed or round(min(max(guide.a**0.5 / 4, 1.0), 6.0), 1)


def _check_wall(flange: Flange | None, guide: Guide, wall: float) -> None:
    if flange is None:
        return
    thickest = min(
        max(abs(hole.x) - guide.a / 2, abs(hole.y) - guide.b / 2) - hole.diameter / 2
        for hole in flange.holes
    )
    if wall >= thickest:
        raise SpecError(
            "wall",
            f"a wall of {wall:g} mm covers the bolt holes of {flange.name}",
            f'Give a wall under {thickest:.2f} mm, or flange = "plain"',
        )
