"""From triangles to mesh cells, and from cells to boxes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geomgen.export.openems.standalone.grid import Array

SAMPLES = 3  # points along each side of a cell


@dataclass
class Surface:
    vertices: str  # x, y and z of each, in turn
    triangles: str  # three vertex numbers for each

    @property
    def corners(self) -> Array:
        """Shaped (triangle, corner, axis)."""
        vertices = np.array(self.vertices.split(), dtype=float).reshape(-1, 3)
        return vertices.take(np.array(self.triangles.split(), dtype=int).reshape(-1, 3), axis=0)


def inside(corners: Array, points: list[Array]) -> Array:
    """Which points of a grid lie in a closed surface, by counting its crossings along z."""
    x, y, z = points[0] + 1.1e-7, points[1] + 1.7e-7, points[2]  # so that no ray meets an edge
    crossed = np.zeros((len(x), len(y), len(z) + 1), dtype=bool)
    for triangle in corners:
        a, (b, c) = triangle[0], triangle[1:] - triangle[0]
        area = b[0] * c[1] - b[1] * c[0]
        if abs(area) < 1e-14:
            continue
        (i, i_end), (j, j_end) = (
            np.searchsorted(axis, np.sort(triangle[:, n])[::2]) for n, axis in enumerate((x, y))
        )
        dx, dy = x[i:i_end, None] - a[0], y[j:j_end] - a[1]
        u, v = (dx * c[1] - dy * c[0]) / area, (dy * b[0] - dx * b[1]) / area
        hit = np.nonzero((u >= 0) & (v >= 0) & (u + v <= 1))
        level = np.searchsorted(z, a[2] + u[hit] * b[2] + v[hit] * c[2])
        crossed[i + hit[0], j + hit[1], level] ^= True
    return np.logical_xor.accumulate(crossed, axis=2)[:, :, :-1]


def filled(corners: Array, lines: list[Array]) -> Array:
    """The share of each cell that lies in a closed surface."""
    shares = (np.arange(SAMPLES) + 0.5) / SAMPLES
    points = [(axis[:-1, None] + np.diff(axis)[:, None] * shares).ravel() for axis in lines]
    shape = [size for axis in lines for size in (len(axis) - 1, SAMPLES)]
    return np.asarray(inside(corners, points).reshape(shape).mean(axis=(1, 3, 5)))


def area_density(corners: Array, lines: list[Array]) -> Array:
    """The area of an open surface in each cell, over the cell's volume."""
    steps = [np.diff(axis) for axis in lines]
    area = np.zeros([len(step) for step in steps])
    extent = np.ptp(corners, axis=(0, 1)).max()
    for a, b, c in corners:
        count = 100 + int(4e5 * (np.ptp([a, b, c], axis=0).max() / extent) ** 2)
        # An even scatter over the triangle: a golden-ratio lattice, folded along its diagonal.
        u, v = (np.arange(count) + 0.5) / count, np.arange(count) * 0.6180339887 % 1
        u, v = np.where(u + v > 1, [1 - u, 1 - v], [u, v])
        points = a + u[:, None] * (b - a) + v[:, None] * (c - a)
        cells = [np.searchsorted(axis[1:-1], points[:, n]) for n, axis in enumerate(lines)]
        np.add.at(area, tuple(cells), np.linalg.norm(np.cross(b - a, c - a)) / 2 / count)
    return np.asarray(area / np.einsum("i,j,k->ijk", *steps))


def swept_outwards(corners: Array, region: Array, distance: float) -> Array:
    """The closed surface that a face of `region` sweeps out when it moves along its normals."""
    vertices, numbers = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    triangles = numbers.reshape(-1, 3)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    ahead = corners[0].mean(axis=0) + 0.1 * normals[0] / np.linalg.norm(normals[0])
    if inside(region, list(ahead[:, None])).item():
        normals = -normals
    moves = np.zeros_like(vertices)
    np.add.at(moves, triangles, normals[:, None])
    moves /= np.linalg.norm(moves, axis=1)[:, None]
    near, far = vertices - 0.02 * moves, vertices + distance * moves
    edges = [(int(t[n - 1]), int(t[n])) for t in triangles for n in range(3)]
    rim = sorted(set(edges) - {edge[::-1] for edge in edges})
    walls = [w for m, n in rim for w in ([near[m], near[n], far[n]], [near[m], far[n], far[m]])]
    return np.concatenate([near[triangles], far[triangles], walls])


def boxes(cells: Array, lines: list[Array]) -> list[tuple[list[float], list[float]]]:
    """Few boxes that cover the marked cells, each by two corners."""
    left, found = cells.copy(), []
    for first in zip(*np.nonzero(cells), strict=True):
        if not left[first]:
            continue
        box = [slice(n, n + 1) for n in first]
        for axis in (2, 1, 0):
            ahead = (*box[:axis], slice(first[axis], None), *box[axis + 1 :])
            whole = np.moveaxis(left[ahead], axis, 0).all(axis=(1, 2))
            box[axis] = slice(first[axis], first[axis] + int(np.append(whole, False).argmin()))
        left[tuple(box)] = False
        low, high = (
            [float(axis[getattr(span, end)]) for axis, span in zip(lines, box, strict=True)]
            for end in ("start", "stop")
        )
        found.append((low, high))
    return found
