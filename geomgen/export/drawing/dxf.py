"""Sheets as one DXF, side by side. Each is enlarged so that its views are at full size."""

from collections.abc import Sequence

from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf.const import BOUNDARY_PATH_DEFAULT, BOUNDARY_PATH_EXTERNAL
from ezdxf.math import Vec2

from geomgen.export.drawing.sheet import (
    DASHES,
    HATCH_PITCH,
    HEIGHT,
    LETTER,
    WIDTH,
    Arc,
    Dimension,
    Fill,
    Line,
    Mark,
    Point,
    Sheet,
    Text,
)
from geomgen.export.dxf import drawing_bytes, new_drawing

_LAYERS = {
    "OUTLINE": 7,
    "THIN": 7,
    "HIDDEN": 8,
    "CENTRE": 1,
    "HATCH": 8,
    "TEXT": 7,
    "DIMENSIONS": 7,
}
_ALIGNMENTS = {
    "left": TextEntityAlignment.MIDDLE_LEFT,
    "centre": TextEntityAlignment.MIDDLE_CENTER,
    "right": TextEntityAlignment.MIDDLE_RIGHT,
}
_SIGNS = {"Ø": "%%c", "±": "%%p", "°": "%%d", "×": "x", "µ": "u", "²": "2", "…": "..."}
_LETTERING = "LETTERING"
_PLACED_BY_HAND = 128  # the flag of a dimension whose text has a position of its own


def _ascii(text: str) -> str:
    return "".join(
        c if c.isascii() else _SIGNS.get(c, f"\\U+{min(ord(c), 0xFFFD):04X}") for c in text
    )


class _Plotter:
    def __init__(self, drawing: Drawing, sheet: Sheet, left: float, style: str) -> None:
        self.drawing, self.left, self.size, self.style = drawing, left, 1 / sheet.scale, style
        settings = {"dimscale": self.size, "dimtxt": LETTER, "dimasz": 2.2, "dimtxsty": _LETTERING}
        digits = {"dimdec": 3, "dimzin": 8, "dimdsep": ord("."), "dimlfac": 1}
        drawing.dimstyles.new(style, dxfattribs=settings | digits)

    def at(self, point: Point) -> Vec2:
        return Vec2(round(self.left + point[0] * self.size, 7), round(point[1] * self.size, 7))

    def draw(self, space: BaseLayout, mark: Mark, layer: str | None = None) -> None:
        if isinstance(mark, Text):
            text = space.add_text(
                _ascii(mark.text),
                height=mark.height * self.size,
                rotation=90 * mark.upright,
                dxfattribs={"layer": layer or "TEXT", "style": _LETTERING},
            )
            text.set_placement(self.at(mark.at), align=_ALIGNMENTS[mark.align])
        elif isinstance(mark, Fill):
            self._fill(space, mark, layer or "HATCH")
        else:
            self._stroke(space, mark, layer or mark.pen.upper())

    def _stroke(self, space: BaseLayout, mark: Line | Arc, layer: str) -> None:
        pen = {"layer": layer, "ltscale": self.size}
        if isinstance(mark, Line):
            space.add_lwpolyline([self.at(point) for point in mark.points], "xy", dxfattribs=pen)
            return
        centre, radius = self.at(mark.centre), round(mark.radius * self.size, 7)
        if mark.sweep >= 360:
            space.add_circle(centre, radius, dxfattribs=pen)
        else:
            space.add_arc(centre, radius, mark.start, mark.start + mark.sweep, dxfattribs=pen)

    def _fill(self, space: BaseLayout, fill: Fill, layer: str) -> None:
        rings = (fill.area.exterior, *fill.area.interiors)
        paths = [[self.at((x, y)) for x, y in ring.coords[:-1]] for ring in rings]
        if fill.hatch is None and not fill.grey and len(paths[0]) == 3:
            space.add_solid(paths[0], dxfattribs={"layer": layer})
            return
        hatch = space.add_hatch(color=9, dxfattribs={"layer": layer})
        if fill.hatch is not None:
            # ANSI31 is lines at 45°, 3.175 units apart.
            pitch = HATCH_PITCH * self.size / 3.175
            hatch.set_pattern_fill("ANSI31", color=8, angle=fill.hatch - 45, scale=pitch)
        for number, path in enumerate(paths):
            flags = BOUNDARY_PATH_DEFAULT if number else BOUNDARY_PATH_EXTERNAL
            hatch.paths.add_polyline_path([(point.x, point.y) for point in path], flags=flags)

    def measure(self, shown: Dimension) -> None:
        """A DIMENSION entity, whose picture is the same marks as the PDF's."""
        space, points = self.drawing.modelspace(), [self.at(point) for point in shown.points]
        block = self.drawing.blocks.new_anonymous_block(type_char="D")
        for mark in (*shown.marks, shown.label):
            self.draw(block, mark, "DIMENSIONS")
        first, second = points[:2]
        fields: dict[str, object]
        if shown.kind == "linear":
            kind, fields = 0, {"defpoint": points[2], "defpoint2": first, "defpoint3": second}
            fields["angle"] = 0 if shown.horizontal else 90
        elif shown.kind == "ordinate":
            kind = 6 + 64 * shown.horizontal
            fields = {"defpoint": first, "defpoint2": second, "defpoint3": points[2]}
        elif shown.kind == "radius":
            kind, fields = 4, {"defpoint": first, "defpoint4": second}
        else:
            kind, fields = 3, {"defpoint": first * 2 - second, "defpoint4": second}
        left, bottom, right, top = shown.label.box
        fields |= {
            "dimtype": kind + 32 + _PLACED_BY_HAND,
            "layer": "DIMENSIONS",
            "dimstyle": self.style,
            "geometry": block.name,
            "text": _ascii(shown.pattern),
            "text_midpoint": self.at(((left + right) / 2, (bottom + top) / 2)),
        }
        space.new_entity("DIMENSION", fields)


def dxf_bytes(sheets: Sequence[Sheet]) -> bytes:
    drawing, left = new_drawing(_LAYERS), 0.0
    drawing.styles.add(_LETTERING, font="arial.ttf")
    drawing.layers.get("OUTLINE").dxf.lineweight = 35
    for pen, dashes in DASHES.items():
        pattern = [sum(dashes), *(size * (-1) ** n for n, size in enumerate(dashes))]
        drawing.linetypes.add(pen.upper(), pattern)
        drawing.layers.get(pen.upper()).dxf.linetype = pen.upper()
    for number, sheet in enumerate(sheets, start=1):
        plotter = _Plotter(drawing, sheet, left, f"SHEET{number}")
        for mark in sheet.marks:
            plotter.draw(drawing.modelspace(), mark)
        for dimension in sheet.dimensions:
            plotter.measure(dimension)
        left += WIDTH / sheet.scale
    scale = sheets[0].scale
    drawing.set_modelspace_vport(HEIGHT / scale, (WIDTH / 2 / scale, HEIGHT / 2 / scale))
    return drawing_bytes(drawing)
