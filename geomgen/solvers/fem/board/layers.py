"""Polynomials through the board and the air above it.

The field along the board is continuous in z and zero on the ground: it takes the functions
`along`. The vertical field may jump between layers: it takes `upright`, their derivatives' span.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from geomgen.arrays import Floats
from geomgen.plans.board import Board

_GROWTH = 7.0  # from one layer to the next, at most


def _graded(span: float, first: float, longest: float) -> list[float]:
    """Distances from an edge's level, growing from about `first` up to `span`."""
    count = max(math.ceil(math.log(span / first) / math.log(_GROWTH) - 0.15), 0)
    marks = [0.0, *np.geomspace(first, span, count + 1)[:-1], span]
    cuts = (np.linspace(a, b, math.ceil((b - a) / longest) + 1)[1:] for a, b in pairwise(marks))
    return np.concatenate(list(cuts)).tolist()  # type: ignore[no-any-return]


def levels_for(
    height: float, metal: Sequence[float], lid: float, first: float, longest: float
) -> Floats:
    """Layer boundaries: one at each of the metal's levels, crowded below and above them all."""
    highest = max(metal)
    below = [height - depth for depth in _graded(height, first, longest)]
    above = [highest + rise for rise in _graded(lid - highest, first, longest)]
    return np.unique(np.round([*below, *metal, *above], 9)) + 0.0


class Layers:
    def __init__(self, levels: Floats, order: int) -> None:
        self.levels, self.order = levels, order
        self.count = order * (len(levels) - 1)
        nodes, weights = leggauss(order + 1)
        layers = range(len(levels) - 1)
        samples = [self.sample(layer, nodes) for layer in layers]
        self.along, self.slope, self.upright = (np.vstack(p) for p in zip(*samples, strict=True))
        self.weights = np.outer(np.diff(levels) / 2, weights).ravel()
        self.heights = np.repeat((levels[1:] + levels[:-1]) / 2, order + 1)

    def sample(self, layer: int, where: Floats) -> tuple[Floats, Floats, Floats]:
        """`along`, its slope and `upright` at places from −1 to 1 in one layer."""
        along, slope, upright = np.zeros((3, len(where), self.count + 1))
        start, stretch = layer * self.order, 2 / (self.levels[layer + 1] - self.levels[layer])
        bubbles = [Legendre.basis(n).integ(lbnd=-1) for n in range(1, self.order)]
        for n, shape in enumerate([Legendre([0.5, -0.5]), *bubbles, Legendre([0.5, 0.5])]):
            along[:, start + n] = shape(where)
            slope[:, start + n] = shape.deriv()(where) * stretch
        for n in range(self.order):
            upright[:, start + 1 + n] = Legendre.basis(n)(where)
        return along[:, 1:], slope[:, 1:], upright[:, 1:]

    def integral(self, first: Floats, second: Floats, weight: Floats | float = 1.0) -> Floats:
        return np.asarray(first.T @ (second * (self.weights * weight)[:, None]))

    def permittivity(self, board: Board) -> Floats:
        return np.where(self.heights < board.height, board.er, 1.0)

    def index(self, level: float) -> int:
        return int(np.abs(self.levels - level).argmin())

    def within(self, bottom: float, top: float) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which `along` and which `upright` functions must vanish for metal between two levels."""
        number = np.arange(1, self.count + 1)
        low, high = self.index(bottom) * self.order, self.index(top) * self.order
        return (low <= number) & (number <= high), (low < number) & (number <= high)
