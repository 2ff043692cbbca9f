"""The rings of a flat face, as lines and exact arcs."""

import math
from typing import NamedTuple

import cadquery as cq
import numpy as np

_CHORD_ERROR = 5e-4  # mm, on a curve that is neither a line nor an arc


class Circle(NamedTuple):
    x: float
    y: float
    radius: float


class Corner(NamedTuple):
    """A vertex, and the tangent of a quarter of the anticlockwise arc from it to the next."""

    x: float
    y: float
    bulge: float = 0.0


def _corners(edge: cq.Edge, backwards: bool) -> list[Corner]:
    def at(share: float) -> cq.Vector:
        return edge.positionAt(1 - share if backwards else share)

    start, middle, end = at(0), at(0.5), at(1)
    if edge.geomType() == "LINE":
        return [Corner(start.x, start.y)]
    if edge.geomType() == "CIRCLE":
        chord = end - start
        return [Corner(start.x, start.y, 2 * (middle - start).cross(chord).z / chord.Length**2)]
    bend = max(edge.curvatureAt(float(share)) for share in np.linspace(0, 1, 33))
    count = max(8, math.ceil(edge.Length() * math.sqrt(bend / (8 * _CHORD_ERROR))))
    return [Corner(*at(step / count).toTuple()[:2]) for step in range(count)]


def _ring(wire: cq.Wire) -> Circle | list[Corner]:
    edges = list(wire)
    if len(edges) == 1 and edges[0].geomType() == "CIRCLE":
        centre = edges[0].arcCenter()
        return Circle(centre.x, centre.y, edges[0].radius())
    # The edges come in order round the wire, but each may run either way.
    ends = [(edge.positionAt(0), edge.positionAt(1)) for edge in edges]
    here = min(ends[0], key=lambda point: min((point - other).Length for other in ends[-1]))
    corners = []
    for edge, (start, end) in zip(edges, ends, strict=True):
        backwards = (end - here).Length < (start - here).Length
        corners += _corners(edge, backwards)
        here = start if backwards else end
    return corners


def rings_of(shape: cq.Shape) -> list[Circle | list[Corner]]:
    """The rings of faces in the plane z = 0. Holes come first, as a cutter takes them."""
    return [
        _ring(wire) for face in shape.Faces() for wire in (*face.innerWires(), face.outerWire())
    ]
