"""Flat views of solids: their edges as seen along an axis, and their sections."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import cadquery as cq
import numpy as np
import shapely
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepLib import BRepLib
from OCP.GeomAbs import GeomAbs_Circle, GeomAbs_Line
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.HLRAlgo import HLRAlgo_Projector
from OCP.HLRBRep import HLRBRep_Algo, HLRBRep_HLRToShape
from shapely import Polygon

from geomgen.arrays import Floats
from geomgen.geometry.solid.survey import NUDGE, box_of

_CHORDS = 32  # of a curve that is no arc
_ARC_STEP = math.radians(7.5)


@dataclass(frozen=True, eq=False)
class Facing:
    """The directions in the part that point right and up on the paper."""

    right: Floats
    up: Floats

    @property
    def towards(self) -> Floats:
        """The direction from the part to the viewer."""
        return np.cross(self.right, self.up)

    def flat(self, points: Floats) -> Floats:
        return np.asarray(points @ np.array([self.right, self.up]).T)


@dataclass(frozen=True, eq=False)
class Trace:
    """An edge on the paper: two points if it is straight. An arc has its centre and radius too."""

    points: Floats
    circle: tuple[tuple[float, float], float] | None = None


def _points(edge: cq.Edge) -> Floats:
    curve = BRepAdaptor_Curve(edge.wrapped)
    first, last, kind = curve.FirstParameter(), curve.LastParameter(), curve.GetType()
    chords = max(math.ceil((last - first) / _ARC_STEP), 4) if kind == GeomAbs_Circle else _CHORDS
    places = np.linspace(first, last, 2 if kind == GeomAbs_Line else chords + 1)
    return np.array([curve.Value(place).Coord() for place in places])


def _trace(edge: cq.Edge) -> Trace:
    points, curve = _points(edge)[:, :2], BRepAdaptor_Curve(edge.wrapped)
    if curve.GetType() == GeomAbs_Circle:
        circle = curve.Circle()
        return Trace(points, (circle.Location().Coord()[:2], circle.Radius()))
    # A curve seen edge-on comes as a flat spline.
    along = points[np.argmax(np.hypot(*(points - points[0]).T))] - points[0]
    if np.abs((points - points[0]) @ [along[1], -along[0]]).max() <= 1e-5 * np.hypot(*along):
        return Trace(points[[np.argmin(points @ along), np.argmax(points @ along)]])
    return Trace(points)


def edges_seen(
    shapes: Sequence[cq.Shape], facing: Facing, with_hidden: bool = False
) -> tuple[list[Trace], list[Trace]]:
    """The visible edges and outlines, and the hidden ones if they are asked for."""
    algorithm = HLRBRep_Algo()
    for shape in shapes:
        smooth = shape.copy()
        BRepLib.EncodeRegularity_s(smooth.wrapped, 1e-4)  # so that no line marks a tangent join
        algorithm.Add(smooth.wrapped)
    frame = gp_Ax2(gp_Pnt(), gp_Dir(*facing.towards), gp_Dir(*facing.right))
    algorithm.Projector(HLRAlgo_Projector(frame))
    algorithm.Update()
    algorithm.Hide()
    result = HLRBRep_HLRToShape(algorithm)

    def traces(*compounds: object) -> list[Trace]:
        shown = (cq.Shape.cast(each) for each in compounds if not each.IsNull())  # type: ignore
        found = (_trace(edge) for shape in shown for edge in shape.Edges())
        return [trace for trace in found if np.ptp(trace.points, axis=0).max() > NUDGE]

    hidden = traces(result.HCompound(), result.OutLineHCompound()) if with_hidden else []
    return traces(result.VCompound(), result.OutLineVCompound()), hidden


def behind(shape: cq.Shape, facing: Facing, depth: float) -> cq.Shape | None:
    """What is left when all that is nearer the viewer than `depth` is cut away."""
    corners, axis = box_of(shape), int(np.argmax(np.abs(facing.towards)))
    nearness = corners @ facing.towards
    if nearness.max() <= depth + NUDGE or nearness.min() >= depth - NUDGE:
        return shape if nearness.min() < depth - NUDGE else None
    corners = corners + np.array([[-1.0], [1.0]])
    corners[np.argmax(nearness), axis] = depth * facing.towards[axis]
    return shape.intersect(cq.Solid.makeBox(*(corners[1] - corners[0]), tuple(corners[0])))


def cut_faces(shape: cq.Shape, facing: Facing, depth: float) -> list[Polygon]:
    """The faces of a shape that lie in the plane at `depth`."""
    areas = []
    for face in shape.Faces():
        if (
            face.geomType() == "PLANE"
            and np.abs(box_of(face) @ facing.towards - depth).max() < NUDGE
        ):
            lines = [shapely.LineString(facing.flat(_points(e)).round(6)) for e in face.Edges()]
            area = shapely.build_area(shapely.node(shapely.MultiLineString(lines)))
            areas += [part for part in shapely.get_parts(area) if isinstance(part, Polygon)]
    return areas
