"""A plain flanged tube along z, and the cap that closes it."""

from collections.abc import Sequence

import cadquery as cq

from geomgen.geometry.assembly import GuidePort
from geomgen.geometry.solid.flanges import flanged
from geomgen.geometry.solid.primitives import block
from geomgen.plans.guide import Housing


def guide_port(a: float, b: float, z: float, inward: float) -> GuidePort:
    return GuidePort("rectangular", (0.0, 0.0, z), (0.0, 0.0, inward), (a, b))


def tube(
    a: float,
    b: float,
    length: float,
    housing: Housing,
    bosses: Sequence[cq.Shape] = (),
    seats: Sequence[cq.Shape] = (),
) -> cq.Shape:
    """From z = 0, with `bosses` added to it and then `seats` cut from it."""
    ports = guide_port(a, b, 0, 1), guide_port(a, b, length, -1)
    blank = block(a + 2 * housing.wall, b + 2 * housing.wall, (0, length))
    ends = list(zip(ports, housing.flanges, strict=True))
    return flanged([blank, *bosses], ends, [block(a, b, (0, length)), *seats], longest=length)


def end_cap(a: float, b: float, z: float, housing: Housing) -> cq.Shape:
    """A blank plate that bolts to the tube's far flange, or is soldered on where it has none."""
    blank = block(a + 2 * housing.wall, b + 2 * housing.wall, (z, z + housing.wall))
    return flanged([blank], [(guide_port(a, b, z, 1), housing.flanges[1])], [])
