"""The layers of a board that follow from its top copper."""

import shapely
from shapely import Polygon

from geomgen.geometry.planar.layout import Layout, merged

_BARE_HEIGHTS = 3  # solder mask this far from a strip no longer loads it
_LEAST_BARE = 0.3


def _bare_margin(layout: Layout) -> float:
    return max(_BARE_HEIGHTS * layout.board.height, _LEAST_BARE)


def mask_openings(layout: Layout) -> tuple[Polygon, ...]:
    """Where the top has no solder mask: over the copper and the field beside it."""
    near = shapely.union_all(layout.copper).buffer(_bare_margin(layout), join_style="mitre")
    # Closing up leaves no island or sliver of mask that could flake off.
    whole = shapely.union_all([Polygon(part.exterior) for part in shapely.get_parts(near)])
    closed = whole.buffer(_LEAST_BARE, join_style="mitre").buffer(-_LEAST_BARE, join_style="mitre")
    return merged([closed.intersection(layout.outline)])


def ground_plane(layout: Layout, setback: float) -> tuple[Polygon, ...]:
    """The bottom copper. It keeps `setback` from the board's edge, except under the lines."""
    if not setback:
        return (layout.outline,)
    inner = layout.outline.buffer(-setback, join_style="mitre")
    launches = [
        shapely.LineString(port.ends).buffer(
            max(_bare_margin(layout), 2 * setback), cap_style="square"
        )
        for port in layout.ports
    ]
    return merged([shapely.union_all([inner, *launches]).intersection(layout.outline)])
