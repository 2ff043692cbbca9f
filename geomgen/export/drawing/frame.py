"""What every drawing has: its border and title block, its tables and its notes."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence

from geomgen.export.artwork import fabrication_of
from geomgen.export.drawing.sheet import (
    HEIGHT,
    WIDTH,
    Line,
    Mark,
    Sheet,
    Table,
    Text,
    figure,
    width_of,
)
from geomgen.export.part import Part
from geomgen.geometry.assembly import Assembly

BORDER = 10.0
COLUMN = 305.0  # where the tables start; the views lie left of it
_RIGHT = WIDTH - BORDER
_ROW, _SMALL = 4.4, 2.1
_TITLE_ROW = 9.0
_FOR_THE_SHOP = re.compile(r"tapped|thread|Three-axis|joint|overhang|no room")


def _sizes(part: Part) -> Iterator[tuple[str, float, bool]]:
    """Each of the record's dimensions, and whether it is one that matters most."""
    critical = part.record.get("tolerance", {}).get("critical", ())
    for key, value in part.record["dimensions"].items():
        entries = enumerate(value) if isinstance(value, list) else [(None, value)]
        for index, size in entries:
            name = key if index is None else f"{key}[{index}]"
            if isinstance(size, int | float):
                yield name, size, name in critical


def pattern_for(part: Part) -> Callable[[float], str]:
    """The text of a dimension: a critical size carries its tolerance and a star."""
    tolerance = fabrication_of(part).tolerance
    starred = [size for _, size, is_critical in _sizes(part) if is_critical and tolerance]
    marked = f"<> ±{figure(tolerance or 0)} *"
    return lambda size: marked if any(abs(size - other) < 5e-5 for other in starred) else "<>"


def size_table(part: Part) -> Table:
    tolerance = fabrication_of(part).tolerance
    varied = part.record.get("tolerance", {}).get("sensitivities", ())
    rows = tuple(
        (
            name,
            figure(size, 4),
            f"±{figure(tolerance)}{' *' * star}" if tolerance and name in varied else "",
        )
        for name, size, star in _sizes(part)
    )
    return Table("Design sizes, from port 1", ("Size", "Value", "Tolerance"), rows)


def note_table(part: Part, own: Sequence[str], what: str, usual: str) -> Table:
    """`what` is the feature that the tolerance holds for; `usual` applies when there is none."""
    record, tolerance = part.record, fabrication_of(part).tolerance
    notes = ["Sizes are in mm. Ordinates count from the 0 of their view."]
    notes.append(f"Tolerance on {what}: " + (f"±{figure(tolerance)}." if tolerance else usual))
    if any(star for *_, star in _sizes(part)):
        notes.append("* The response is most sensitive to this size: inspect it.")
    notes += [*own, *record.get("fabrication", {}).get("notes", ())]
    notes += [warning for warning in record["warnings"] if _FOR_THE_SHOP.search(warning)]
    notes += [f"NOT TO SPEC: {miss}" for miss in record.get("misses", ())[:3]]
    return Table("Notes", (), tuple((note,) for note in notes))


def _fitted(text: str, x: float, y: float, room: float, height: float) -> Text:
    """Lettered smaller, and then cut short, until it fits."""
    height = max(min(height, height * room / max(width_of(text, height), 1e-9)), 1.6)
    while width_of(text, height) > room + 1e-6:
        text = text[:-2] + "…"
    return Text((x, y), text, height=height)


def _lines(table: Table) -> Iterator[tuple[list[tuple[float, str, float]], bool]]:
    """Each line's cells as (x, text, room), and whether a rule runs under it."""
    left, room = COLUMN + 2, _RIGHT - COLUMN - 4
    if not table.headings:
        for number, (note,) in enumerate(table.rows, start=1):
            for count, line in enumerate(textwrap.wrap(note, 68)):
                yield [(left, f"{number}." * (not count), 5), (left + 6, line, room - 6)], False
        return
    rows = [table.headings, *table.rows]
    needs = [
        max(width_of(cell, _SMALL) for cell in column) + 3 for column in zip(*rows, strict=True)
    ]
    widths = [need * room / sum(needs) for need in needs]
    for number, row in enumerate(rows):
        cells = [(left + sum(widths[:n]), cell, widths[n] - 1.5) for n, cell in enumerate(row)]
        yield cells, number == 0


def _with_tables(sheet: Sheet) -> list[Sheet]:
    """The sheet with its tables set, and more sheets if they run over."""
    sheets, y = [sheet], HEIGHT - BORDER
    floor = BORDER + 4 * _TITLE_ROW + _ROW
    for table in (table for table in sheet.tables if table.rows):
        for number, (cells, is_ruled) in enumerate(_lines(table)):
            is_full = y - _ROW * (1 if number else 4) < floor
            if is_full:
                sheets.append(Sheet(f"{sheet.title}, continued", sheet.scale))
                y = HEIGHT - BORDER
            marks = sheets[-1].marks
            if is_full or not number:
                marks += [
                    Line(((COLUMN, y), (_RIGHT, y))),
                    Text((COLUMN + 2, y - 4), table.title.upper()),
                ]
                y -= 6.5
            marks += [
                _fitted(text, x, y - _ROW / 2, room, _SMALL) for x, text, room in cells if text
            ]
            y -= _ROW
            marks += [Line(((COLUMN + 2, y), (_RIGHT - 2, y)))] * is_ruled
        y -= 2.5
    return sheets


def _material(part: Part) -> str:
    if isinstance(part.geometry, Assembly):
        return ", ".join(dict.fromkeys(body.material.name for body in part.bodies))
    board = part.layout.board
    return f"{board.metal.name} on {board.dielectric.name}"


def _title_block(part: Part, sheet: Sheet, place: str) -> list[Mark]:
    scale = f"{sheet.scale:g}:1" if sheet.scale >= 1 else f"1:{1 / sheet.scale:g}"
    rows = [
        [("Part", part.name)],
        [("Kind", part.record["kind"]), ("Shows", sheet.title)],
        [("Material", _material(part)), ("Process", fabrication_of(part).process)],
        [
            ("Scale on A3", scale),
            ("Projection", "third angle"),
            ("Sheet", place),
            ("Drawn by", "geomgen"),
        ],
    ]
    marks: list[Mark] = []
    for number, row in enumerate(rows):
        top, width = BORDER + (len(rows) - number) * _TITLE_ROW, (_RIGHT - COLUMN) / len(row)
        marks.append(Line(((COLUMN, top), (_RIGHT, top)), "thin" if number else "outline"))
        for n, (heading, value) in enumerate(row):
            x = COLUMN + n * width
            marks += [
                Line(((x, top), (x, top - _TITLE_ROW))),
                Text((x + 1.5, top - 1.9), heading, height=1.6),
            ]
            marks.append(_fitted(value, x + 1.5, top - 5.9, width - 3, 2.6 if number else 3.5))
    return marks


def framed(part: Part, drawn: Sequence[Sheet]) -> list[Sheet]:
    sheets = [page for sheet in drawn for page in _with_tables(sheet)]
    top = HEIGHT - BORDER
    corners = ((BORDER, BORDER), (_RIGHT, BORDER), (_RIGHT, top), (BORDER, top), (BORDER, BORDER))
    for number, sheet in enumerate(sheets, start=1):
        sheet.marks += [
            Line(corners, "outline"),
            Line(((COLUMN, BORDER), (COLUMN, top)), "outline"),
        ]
        sheet.marks += _title_block(part, sheet, f"{number} of {len(sheets)}")
    return sheets
