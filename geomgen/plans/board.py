"""Boards, and the strips drawn on them."""

from dataclasses import dataclass

from geomgen.plans.materials import PERFECT, Dielectric, Metal


@dataclass(frozen=True)
class Board:
    """A grounded substrate and the metal on it."""

    dielectric: Dielectric
    height: float
    metal_thickness: float = 0.0
    metal: Metal = PERFECT
    roughness: float = 0.0

    @property
    def er(self) -> float:
        return self.dielectric.er


@dataclass(frozen=True)
class SteppedStrip:
    """Uniform strips end to end along +x. The first and the last are the feeds."""

    board: Board
    widths: tuple[float, ...]
    lengths: tuple[float, ...]
