"""Rectangular guide parts as a stack of uniform sections."""

from dataclasses import dataclass

from geomgen.plans.materials import AIR, PERFECT, Dielectric, Metal


@dataclass(frozen=True)
class Section:
    """A uniform length of guide whose centre lies at (x, y)."""

    width: float
    height: float
    length: float
    x: float = 0.0
    y: float = 0.0
    filling: Dielectric = AIR


@dataclass(frozen=True)
class Hole:
    x: float
    y: float
    diameter: float
    thread: str = ""


@dataclass(frozen=True)
class Flange:
    """A flat flange. Its outline and its holes are centred on the guide."""

    name: str
    width: float
    height: float
    thickness: float
    holes: tuple[Hole, ...]
    round: bool = False


@dataclass(frozen=True)
class Housing:
    """The metal round a field region, with the flanges at port 1 and port 2."""

    metal: Metal = PERFECT
    wall: float = 1.0
    flanges: tuple[Flange | None, Flange | None] = (None, None)


@dataclass(frozen=True)
class GuideStack:
    """Sections along +z from z = 0. The first and the last end in the ports."""

    sections: tuple[Section, ...]
    housing: Housing

    @property
    def length(self) -> float:
        return sum(section.length for section in self.sections)
