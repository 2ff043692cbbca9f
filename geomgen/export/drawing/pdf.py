"""Sheets as a vector PDF with real text."""

import io
import math
from collections.abc import Sequence

from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from geomgen.export.drawing.sheet import (
    CAPITAL,
    DASHES,
    FONT,
    HATCH_PITCH,
    HEIGHT,
    PEN_WIDTHS,
    WIDTH,
    Arc,
    Fill,
    Line,
    Mark,
    Sheet,
    Text,
)

_EVEN_ODD = 0  # the fill rule that leaves holes open
_HALO = 0.35  # mm of paper kept clear round a text


def _fill(canvas: Canvas, fill: Fill) -> None:
    path = canvas.beginPath()
    for ring in (fill.area.exterior, *fill.area.interiors):
        path.moveTo(*ring.coords[0])
        for x, y in ring.coords[1:]:
            path.lineTo(x, y)
        path.close()
    if fill.hatch is None:
        canvas.setFillGray(fill.grey)
        canvas.drawPath(path, stroke=0, fill=1, fillMode=_EVEN_ODD)
        return
    left, bottom, right, top = fill.area.bounds
    reach = math.hypot(right - left, top - bottom) / 2
    count = math.ceil(reach / HATCH_PITCH)
    canvas.clipPath(path, stroke=0, fill=0, fillMode=_EVEN_ODD)
    canvas.translate((left + right) / 2, (bottom + top) / 2)
    canvas.rotate(fill.hatch)
    canvas.setLineWidth(PEN_WIDTHS["thin"])
    canvas.setStrokeGray(0.4)
    canvas.lines(
        [(-reach, n * HATCH_PITCH, reach, n * HATCH_PITCH) for n in range(-count, count + 1)]
    )


def _text(canvas: Canvas, text: Text) -> None:
    left, bottom, right, top = text.box
    canvas.setFillGray(1)
    width, height = right - left + 2 * _HALO, top - bottom + 2 * _HALO
    canvas.rect(left - _HALO, bottom - _HALO, width, height, stroke=0, fill=1)
    canvas.setFillGray(0)
    canvas.translate(right if text.upright else left, bottom)
    canvas.rotate(90 * text.upright)
    canvas.setFont(FONT, text.height / CAPITAL)
    canvas.drawString(0, 0, text.text)


def _stroke(canvas: Canvas, mark: Line | Arc) -> None:
    canvas.setLineWidth(PEN_WIDTHS[mark.pen])
    canvas.setDash(list(DASHES.get(mark.pen, ())))
    path = canvas.beginPath()
    if isinstance(mark, Arc):
        (x, y), r = mark.centre, mark.radius
        path.arc(x - r, y - r, x + r, y + r, mark.start, mark.sweep)  # type: ignore[arg-type]
    else:
        path.moveTo(*mark.points[0])
        for point in mark.points[1:]:
            path.lineTo(*point)
    canvas.drawPath(path)


def _layer(mark: Mark) -> int:
    return 0 if isinstance(mark, Fill) else 2 if isinstance(mark, Text) else 1


def pdf_bytes(name: str, sheets: Sequence[Sheet]) -> bytes:
    buffer = io.BytesIO()
    canvas = Canvas(buffer, pagesize=(WIDTH * mm, HEIGHT * mm), invariant=True, pageCompression=1)
    canvas.setTitle(name)
    canvas.setAuthor("geomgen")
    canvas.setCreator("geomgen")
    for sheet in sheets:
        canvas.scale(mm, mm)
        canvas.setLineCap(1)
        measures = (mark for each in sheet.dimensions for mark in (*each.marks, each.label))
        for mark in sorted([*sheet.marks, *measures], key=_layer):
            canvas.saveState()
            if isinstance(mark, Fill):
                _fill(canvas, mark)
            elif isinstance(mark, Text):
                _text(canvas, mark)
            else:
                _stroke(canvas, mark)
            canvas.restoreState()
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()
