"""Flanges on the ends of a body."""

from collections.abc import Sequence

import cadquery as cq

from geomgen.geometry.assembly import GuidePort
from geomgen.geometry.solid.primitives import block, cut, fused, rod
from geomgen.plans.guide import Flange


def port_frame(port: GuidePort) -> cq.Location:
    """From coordinates with z into the part and y along the port's E field, to the part's."""
    across = cq.Vector(port.field).cross(cq.Vector(port.inward))
    return cq.Location(cq.Plane(port.centre, across, port.inward))


def flanged(
    blanks: Sequence[cq.Shape],
    ends: Sequence[tuple[GuidePort, Flange | None]],
    hollows: Sequence[cq.Shape],
    longest: float = float("inf"),
) -> cq.Shape:
    """The blanks with a drilled flange at each port, less the hollows.

    No flange is thicker than `longest`, so that those of a short part merge into one plate.
    """
    plates: list[cq.Shape] = []
    drills: list[cq.Shape] = []
    for port, flange in ends:
        if flange is None:
            continue
        frame, z = port_frame(port), (0, min(flange.thickness, longest))
        plate = rod(flange.width, z) if flange.round else block(flange.width, flange.height, z)
        plates.append(plate.moved(frame))
        drills += [rod(hole.diameter, z, hole.x, hole.y).moved(frame) for hole in flange.holes]
    return cut(cut(fused([*blanks, *plates]), hollows), drills)
