"""Cutting polygons for formats that take neither holes nor very many vertices."""

import numpy as np
import shapely
from shapely import Polygon

from geomgen.geometry.planar.layout import GRID, polygons_of


def simple_pieces(polygon: Polygon, most_vertices: int) -> list[Polygon]:
    """Hole-free polygons that tile `polygon`."""
    if not polygon.interiors and len(polygon.exterior.coords) <= most_vertices:
        return [polygon]
    left, bottom, right, top = polygon.bounds
    if polygon.interiors:
        x, y = polygon.interiors[0].envelope.centroid.coords[0]
        upright = right - left >= top - bottom
    else:
        # The middle of the distinct values lies inside the bounds, wherever vertices crowd.
        xs, ys = (np.unique(axis) for axis in shapely.get_coordinates(polygon).T)
        x, y, upright = np.median(xs), np.median(ys), len(xs) >= len(ys)
    if upright:
        halves = shapely.box(left, bottom, x, top), shapely.box(x, bottom, right, top)
    else:
        halves = shapely.box(left, bottom, right, y), shapely.box(left, y, right, top)
    parts = (polygons_of(shapely.intersection(polygon, half, grid_size=GRID)) for half in halves)
    return [
        piece for half in parts for part in half for piece in simple_pieces(part, most_vertices)
    ]
