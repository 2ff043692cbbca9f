"""Dimensioned drawings. One list of sheets is written as both PDF and DXF."""

from geomgen.export.drawing.dxf import dxf_bytes
from geomgen.export.drawing.frame import framed
from geomgen.export.drawing.pdf import pdf_bytes
from geomgen.export.drawing.sheet import Sheet
from geomgen.export.part import Files, Part
from geomgen.geometry.planar.layout import Layout


def sheets_of(part: Part) -> list[Sheet]:
    if isinstance(part.geometry, Layout):
        from geomgen.export.drawing.boards import board_sheets

        return framed(part, board_sheets(part))
    from geomgen.export.drawing.solids import solid_sheets

    return framed(part, solid_sheets(part))


def write_drawing(part: Part) -> Files:
    sheets = sheets_of(part)
    return {".drawing.pdf": pdf_bytes(part.name, sheets), ".drawing.dxf": dxf_bytes(sheets)}
