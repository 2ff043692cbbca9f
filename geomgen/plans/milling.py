"""How a housing is milled."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Split: TypeAlias = Literal["auto", "e-plane", "h-plane", "none"]


@dataclass(frozen=True)
class Milling:
    cutter_radius: float
    split: Split = "auto"


@dataclass(frozen=True)
class Parting:
    """The plane between two halves. The cutter's axis is its normal."""

    axis: Literal["x", "y"]
    offset: float = 0.0
