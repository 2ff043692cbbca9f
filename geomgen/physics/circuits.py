"""Two-ports as chain (ABCD) matrices, shaped (frequency, 2, 2)."""

from collections.abc import Iterable
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from geomgen.arrays import Complexes, Floats


def matrix(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> Complexes:
    entries = np.broadcast_arrays(a, b, c, d)
    return np.stack(entries, axis=-1).astype(complex).reshape(*entries[0].shape, 2, 2)


def line(impedance: Complexes | Floats | float, angle: Complexes) -> Complexes:
    """A line whose γ·length is `angle`."""
    cosh, sinh = np.cosh(angle), np.sinh(angle)
    return matrix(cosh, impedance * sinh, sinh / impedance, cosh)


def series(impedance: ArrayLike) -> Complexes:
    return matrix(1, impedance, 0, 1)


def shunt(admittance: ArrayLike) -> Complexes:
    return matrix(1, 0, admittance, 1)


def cascade(parts: Iterable[Complexes]) -> Complexes:
    return reduce(np.matmul, parts)


def scattering(chain: Complexes, z_in: Floats | float, z_out: Floats | float) -> Complexes:
    """S-parameters of a reciprocal two-port between real impedances."""
    a, b = chain[..., 0, 0] * z_out, chain[..., 0, 1]
    c, d = chain[..., 1, 0] * z_in * z_out, chain[..., 1, 1] * z_in
    total = a + b + c + d
    through = 2 * np.sqrt(z_in * z_out) / total
    return matrix((a + b - c - d) / total, through, through, (b + d - a - c) / total)
