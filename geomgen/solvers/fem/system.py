"""A discretised field problem, in the form that the frequency sweep needs.

With k the free-space wavenumber, the field x solves  Σ factor(k)·matrix·x = 0  inside the part.
"""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from geomgen.arrays import Complexes, Floats
from geomgen.physics.constants import ETA_0, LIGHT_SPEED, surface_resistance

Block: TypeAlias = NDArray[Any]  # real or complex; one field a column
Factor: TypeAlias = Callable[[float], complex]
_Summable = TypeVar("_Summable")

# Up to this loss tangent the lossless fields span the lossy ones, and real arithmetic will do.
SMALL_LOSS = 0.03


@dataclass(frozen=True, eq=False)
class Term:
    apply: Callable[[Block], Block]  # a real symmetric matrix
    factor: Factor


@dataclass(frozen=True, eq=False)
class System:
    ports: tuple[int, ...]  # those of the geometry's ports that this system holds
    terms: tuple[Term, ...]
    invert: Callable[[Block], Block]  # near the terms' sum at the sweep's centre, ports open
    sources: Floats  # columns that span the ports' modal currents
    # Each mode's current as a mix of the sources, scaled to unit power. The ports' own come first.
    currents: Callable[[float], Complexes]


class Model(Protocol):
    """A meshed geometry, which can be discretised at any polynomial order."""

    first_order: int  # the order of a draft
    classes: int  # how many systems its symmetry splits it into

    def unknowns(self, order: int) -> int: ...

    def bytes_needed(self, order: int) -> float: ...

    def system(self, index: int, order: int, wavenumbers: Floats) -> System: ...


def total(parts: Iterable[_Summable]) -> _Summable:
    return reduce(operator.add, parts)


def centre_of(wavenumbers: Floats) -> float:
    """Where to factorise. It is off any round value, at which an open port might resonate."""
    return float(np.sqrt(0.5003 * (wavenumbers.min() ** 2 + wavenumbers.max() ** 2)))


def wall_loss(conductivity: float) -> Factor:
    """The factor of ∫|n × curl E|² over a good conductor: its resistance, to first order."""

    def factor(k: float) -> complex:
        frequency = k * LIGHT_SPEED / (2 * np.pi)
        return 1j * float(surface_resistance(frequency, conductivity)) / (k * ETA_0)

    return factor


def assembled(form: Any) -> sparse.csr_array:
    """An NGSolve form's matrix, without its stored zeros."""
    matrix = form.Assemble().mat
    values, columns, starts = (np.array(part) for part in matrix.CSR())
    result = sparse.csr_array((values, columns, starts.astype(np.int32)), shape=matrix.shape)
    result.eliminate_zeros()
    return result
