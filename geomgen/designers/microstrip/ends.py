"""The two feeds of a part that joins lines of different impedance."""

from dataclasses import dataclass

from geomgen.designers.microstrip import strips
from geomgen.designers.microstrip.strips import MicrostripSpec
from geomgen.errors import SpecError
from geomgen.spec.base import Table
from geomgen.spec.fields import Impedance, Pin, key
from geomgen.spec.units import LENGTH

_NARROWEST = 1e-3  # mm: ten steps of the grid that sizes are rounded to


class EndDimensions(Table):
    width_in: Pin = key("Width of the feed at port 1", None)
    width_out: Pin = key("Width of the feed at port 2", None)


class TwoLineSpec(MicrostripSpec):
    z_in: Impedance | None = key("Impedance of the line at port 1", None)
    z_out: Impedance | None = key("Impedance of the line at port 2", None)


@dataclass(frozen=True)
class End:
    width: float
    impedance: float
    warnings: tuple[str, ...] = ()


def feed_width(spec: MicrostripSpec, impedance: float, key: str) -> float:
    width = strips.width_of(spec.substrate.board(), spec.fabrication, impedance, key)
    if width < _NARROWEST:
        raise SpecError(
            "substrate.height",
            f"on it, a {impedance:g} ohm line is under {LENGTH.show(_NARROWEST)} wide",
            "Use a thicker substrate, or check the units",
        )
    return width


def _end(spec: TwoLineSpec, name: str, width: float | None, asked: float | None) -> End:
    board = spec.substrate.board()
    if width is None:
        if asked is None:
            raise SpecError(
                f"z_{name}", "this key is missing", f"Give it, or pin dimensions.width_{name}"
            )
        return End(feed_width(spec, asked, f"z_{name}"), float(asked))
    strips.check_widths(board, [width], f"dimensions.width_{name}")
    actual = strips.impedance_of(board, width)
    if asked is None:
        return End(float(width), actual)
    off = abs(actual / asked - 1)
    warning = (
        f"The pinned width_{name} is a line of {actual:.4g} ohm, not the {asked:g} ohm of "
        f"z_{name}; the response is referred to the line as drawn."
    )
    # A width pasted from a record keeps the round impedance that it was made for.
    return End(float(width), float(asked) if off < 1e-3 else actual, (warning,) * (off > 0.02))


def ends_of(spec: TwoLineSpec, pins: EndDimensions) -> tuple[End, End]:
    """Each feed's width and impedance. A pinned width decides both."""
    return _end(spec, "in", pins.width_in, spec.z_in), _end(spec, "out", pins.width_out, spec.z_out)
