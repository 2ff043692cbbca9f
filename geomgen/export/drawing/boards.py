"""The drawing of a board: its copper with widths and lengths, its stack-up and its vias."""

import shapely

from geomgen.export.artwork import fabrication_of
from geomgen.export.drawing.features import dimension_path, dimension_rest, features_of
from geomgen.export.drawing.frame import BORDER, COLUMN, note_table, pattern_for, size_table
from geomgen.export.drawing.sheet import Fill, Line, Sheet, Table, Text, figure
from geomgen.export.drawing.view import View, scale_within
from geomgen.export.part import Part
from geomgen.geometry.planar.layout import Layout

_ROOM = (240.0, 175.0)
_CENTRE = ((BORDER + COLUMN) / 2, 168.0)
_COPPER_GREY = 0.85


def _stack_up(sheet: Sheet, part: Part) -> None:
    board, rules = part.layout.board, fabrication_of(part)
    thickness = board.metal_thickness
    foil = (
        f"{board.metal.name}, {figure(1000 * thickness)} µm"
        if thickness
        else f"{board.metal.name}, thin film"
    )
    height, er = (
        figure(value) + (f" ±{figure(tolerance)}" if tolerance else "")
        for value, tolerance in (
            (board.height, rules.height_tolerance),
            (board.er, rules.er_tolerance),
        )
    )
    core = f"{board.dielectric.name}, {height} mm, er {er}, loss tangent {board.dielectric.loss_tangent:g}"
    layers = (
        (shapely.box(38, 30, 52, 32), None, f"Top: {foil}"),
        (shapely.box(20, 22, 70, 30), 45, f"Core: {core}"),
        (shapely.box(20, 20, 70, 22), None, f"Ground: {foil}, unbroken"),
    )
    for area, hatch, words in layers:
        level = area.centroid.y
        sheet.marks += [
            Fill(area, hatch, _COPPER_GREY),
            Line(tuple((x, y) for x, y in area.exterior.coords), "outline"),
        ]
        sheet.marks += [Line(((area.bounds[2] + 1, level), (76, level))), Text((77, level), words)]
    sheet.marks.append(Text((20, 37), "STACK-UP, NOT TO SCALE"))


def _draw(view: View, layout: Layout) -> None:
    view.rings(layout.outline)
    for piece in layout.copper:
        view.fill(piece, grey=_COPPER_GREY)
        view.rings(piece)
    for area in (*(bridge.span for bridge in layout.bridges), *layout.jumpers):
        view.rings(area, "hidden")
    for via in layout.vias:
        view.arc((via.x, via.y), via.diameter / 2)


def _notes(part: Part) -> list[str]:
    layout, rules = part.layout, fabrication_of(part)
    notes = ["Shown from the top, as finished. Copper is shaded; keep solder mask off it."]
    if rules.etch_compensation:
        notes.append(
            f"The artwork's edges are moved out by {figure(rules.etch_compensation)} for the etch."
        )
    if masks := ["mirrored"] * rules.mirror + ["negative"] * rules.negative:
        notes.append(f"The GDS and DXF artwork is {' and '.join(masks)}.")
    for height in sorted({bridge.height for bridge in layout.bridges}):
        notes.append(f"Dashed: a bridge, {figure(height)} above the substrate.")
    return notes + ["Dashed: a gap that a mounted part closes."] * bool(layout.jumpers)


def board_sheets(part: Part) -> list[Sheet]:
    layout = part.layout
    left, bottom, right, top = bounds = layout.outline.bounds
    sheet = Sheet("top copper", scale_within(_ROOM[0] / (right - left), _ROOM[1] / (top - bottom)))
    view = View(sheet, bounds, _CENTRE, pattern_for(part))
    _draw(view, layout)
    done = dimension_path(view, layout.copper, features_of(layout.copper))
    found = features_of([*layout.copper, *(b.span for b in layout.bridges), layout.outline])
    dimension_rest(view, found, done)
    for number, port in enumerate(layout.ports, start=1):
        view.tag(port.ends[1], 0, f"P{number}")
    for number, via in enumerate(layout.vias, start=1):
        view.tag((via.x, via.y), via.diameter / 2, f"V{number}")
    _stack_up(sheet, part)
    notes = (
        _notes(part)
        + ["Curves pass through the points given; the artwork defines them."] * found.has_free_curve
    )
    vias = tuple(
        (f"V{number}", *map(figure, (via.diameter, via.x, via.y)), "plated, to ground")
        for number, via in enumerate(layout.vias, start=1)
    )
    sheet.tables += [
        note_table(part, notes, "copper widths and gaps", "none was given, so the shop's finest."),
        size_table(part),
        Table("Holes", ("Hole", "Ø", "x", "y", "Use"), vias),
    ]
    return [sheet]
