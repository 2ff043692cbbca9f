"""Mesh lines."""

from __future__ import annotations

from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]

CELLS_A_WAVELENGTH = 24
GROWTH = 0.3  # how much a cell may outgrow its neighbour, roughly
PML_CELLS = 8


class Axis:
    """The mesh along one axis: lines that must be there, and zones that need small cells."""

    def __init__(self, coarsest: float) -> None:
        self.coarsest = coarsest
        self.fixed: list[float] = []
        self.zones = [(0.0, 0.0, coarsest)]

    def fix(self, position: float, room: float) -> None:
        """Ask for a line. An earlier one within `room` serves instead: slivers slow the run."""
        if all(abs(position - line) >= room for line in self.fixed):
            self.fixed.append(float(position))

    def refine(self, low: float, high: float, cell: float) -> None:
        self.zones.append((min(low, high), max(low, high), cell))

    def lines(self, limits: Array, absorbing: list[bool]) -> Array:
        """Graded lines between two limits, and on through the absorber at either of them."""
        low, high = limits
        fixed = [low, *sorted(x for x in self.fixed if low + 1e-6 < x < high - 1e-6), high]
        gaps = [(fixed[n], fixed[n + 1], width) for n, width in enumerate(np.diff(fixed))]
        starts, ends, cells = np.array(self.zones + gaps).T[:, :, None]
        lines = [low]
        for start, _, width in gaps:
            x = start + width * np.sin(np.linspace(0, np.pi / 2, 401)) ** 2
            away = np.maximum(np.maximum(starts - x, x - ends), 0)
            density = 1 / np.minimum((cells + GROWTH * away).min(axis=0), self.coarsest)
            count = np.append(0, np.cumsum(np.diff(x) * (density[1:] + density[:-1]) / 2))
            shares = np.linspace(0, count[-1], max(int(np.ceil(count[-1] - 0.25)), 1) + 1)
            lines += list(np.interp(shares[1:], count, x))
        layers = np.arange(1, PML_CELLS + 1)
        before = low - (lines[1] - low) * layers[::-1] if absorbing[0] else layers[:0]
        after = high + (high - lines[-2]) * layers if absorbing[1] else layers[:0]
        return np.concatenate([before, lines, after]).round(6)


def nearest(lines: Array, position: float) -> int:
    return int(np.abs(lines - position).argmin())
