"""Strips joined end to end."""

from itertools import accumulate

import shapely

from geomgen.geometry.planar.layout import Layout, StripPort, layout_of
from geomgen.plans.board import SteppedStrip


def stepped_layout(strip: SteppedStrip) -> Layout:
    joints = [0.0, *accumulate(strip.lengths)]
    pieces = [
        shapely.box(start, -width / 2, end, width / 2)
        for start, end, width in zip(joints, joints[1:], strip.widths, strict=False)
    ]
    ports = (
        StripPort(0.0, 0.0, 0.0, strip.widths[0]),
        StripPort(joints[-1], 0.0, 180.0, strip.widths[-1]),
    )
    return layout_of(strip.board, pieces, ports)
