"""Choosing what to dimension: every position that an outline needs, and each only once."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np
import shapely
from shapely import Polygon

from geomgen.arrays import Floats
from geomgen.export.drawing.sheet import Point, Table, figure
from geomgen.export.drawing.view import PITCH, Box, View

_GENTLE = math.radians(12.5)  # a vertex that turns less may be part of a curve
_STRAIGHT = 1e-5  # mm
_CURVE_POINTS = 9
_MOST_CHAINED = 28


def key_of(value: float) -> float:
    return round(value + 1e-7, 3) + 0.0


@dataclass
class Features:
    """Points whose horizontal (0) or vertical (1) position must be given, by that position."""

    points: tuple[dict[float, list[Point]], ...] = field(default_factory=lambda: ({}, {}))
    arcs: list[tuple[Point, float, float, float]] = field(default_factory=list)
    curves: list[Floats] = field(default_factory=list)  # some points of each that is no arc

    def add(self, point: Sequence[float] | Floats, *directions: int) -> None:
        for n in directions or (0, 1):
            place = float(point[0]), float(point[1])
            self.points[n].setdefault(key_of(place[n]), []).append(place)

    def absorb(self, other: "Features") -> None:
        for own, more in zip(self.points, other.points, strict=True):
            own |= more | own
        self.arcs += other.arcs

    def add_line(self, first: Floats, second: Floats) -> None:
        """A level or an upright line needs one position; a sloping one, both its ends."""
        fixed = [n for n in (0, 1) if abs(first[n] - second[n]) < _STRAIGHT]
        self.add(first, *fixed)
        self.add(second, *fixed)

    def add_curve(self, points: Floats) -> None:
        self.curves.append(
            points[np.unique(np.linspace(0, len(points) - 1, _CURVE_POINTS).round().astype(int))]
        )
        self.add(points[0])
        self.add(points[-1])

    def within(self, box: Box) -> "Features":
        def holds(point: Point) -> bool:
            return box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3]

        inside = Features(arcs=[arc for arc in self.arcs if holds(arc[0])])
        for n, positions in enumerate(self.points):
            for point in (point for points in positions.values() for point in points):
                inside.add(point, n) if holds(point) else None
        return inside


def curve_table(title: str, names: str, curves: Sequence[Floats]) -> Table:
    """Points along each curve. One that mirrors another in the axis is given with it, as ±."""
    listed: dict[tuple[tuple[float, float], ...], list[Floats]] = {}
    for curve in curves:
        run = curve if curve[0, 0] <= curve[-1, 0] else curve[::-1]
        ends = tuple((key_of(h), key_of(abs(v))) for h, v in run[[0, -1]])
        listed.setdefault(ends, []).append(run)
    rows = [
        (str(number) * (not n), figure(h), f"±{figure(abs(v))}" if len(runs) > 1 else figure(v))
        for number, (_, runs) in enumerate(sorted(listed.items()), start=1)
        for n, (h, v) in enumerate(runs[0])
    ]
    return Table(title, ("Curve", *names), tuple(rows))


def _arc_through(points: Floats) -> tuple[Point, float, float, float] | None:
    terms = np.column_stack([2 * points, np.ones(len(points))])
    x, y, rest = np.linalg.lstsq(terms, (points**2).sum(axis=1))[0]
    radius, spokes = math.sqrt(max(rest + x**2 + y**2, 0)), points - [x, y]
    angles = np.degrees(np.unwrap(np.arctan2(spokes[:, 1], spokes[:, 0])))
    if np.abs(np.hypot(*spokes.T) - radius).max() > 1e-4 * radius + 1e-5 or np.ptp(angles) < 15:
        return None
    return (float(x), float(y)), radius, float(angles.min()), float(np.ptp(angles))


def _add_ring(found: Features, points: Floats, least_curve: float) -> None:
    steps = np.roll(points, -1, axis=0) - points
    lengths, heads = np.hypot(*steps.T), np.arctan2(steps[:, 1], steps[:, 0])
    gentle = np.abs((heads - np.roll(heads, 1) + np.pi) % (2 * np.pi) - np.pi) < _GENTLE
    # A chord of a curve meets another of about its own length at a gentle vertex.
    alike = gentle & (np.abs(np.log(lengths / np.roll(lengths, 1))) < 0.4)
    is_chord = alike | np.roll(alike, -1)
    order = np.roll(np.arange(len(points)), -int(np.argmin(is_chord)))
    for curved, group in groupby(order, key=lambda edge: bool(is_chord[edge])):
        edges = list(group)
        run = points[[*edges, (edges[-1] + 1) % len(points)]]
        if not curved or len(edges) < 4:
            for first, second in pairwise(run):
                found.add_line(first, second)
        elif arc := _arc_through(run):
            found.arcs.append(arc)
            if arc[1] > least_curve:
                found.add(arc[0]) if arc[3] > 350 else found.add_line(run[0], run[-1])
        else:
            found.add_curve(run)
    for corner in points[~gentle]:
        found.add(corner)


def features_of(areas: Iterable[Polygon], least_curve: float = 0.0) -> Features:
    """An arc of a radius up to `least_curve` is a fillet: its radius places it."""
    found = Features()
    for area in areas:
        tidy = area.simplify(1e-7)
        assert isinstance(tidy, Polygon)
        for ring in (tidy.exterior, *tidy.interiors):
            _add_ring(found, np.array(ring.coords[:-1]), least_curve)
    return found


def _spans(whole: shapely.Geometry, at: float) -> list[tuple[float, float]]:
    _, bottom, _, top = shapely.bounds(whole)
    cut = shapely.intersection(whole, shapely.LineString([(at, bottom - 1), (at, top + 1)]))
    return sorted(
        (float(b[1]), float(b[3])) for b in shapely.bounds(shapely.get_parts(cut)) if b[3] > b[1]
    )


def dimension_path(
    view: View, areas: Sequence[Polygon], found: Features, prefix: str = ""
) -> tuple[set[float], set[float]]:
    """The lengths and the widths of a guide or a strip that runs from left to right.

    It returns the horizontal and the vertical positions that need no ordinate any more.
    """
    stations = [max(at, key=lambda point: point[1]) for _, at in sorted(found.points[0].items())]
    done: tuple[set[float], set[float]] = (set(), set())
    if not 2 <= len(stations) <= _MOST_CHAINED:
        return done
    view.chain(stations, 7)
    done[0].update(key_of(station[0]) for station in stations[1:-1])
    whole, shown = shapely.union_all(areas), set[tuple[float, float]]()
    main = None  # the feed's span, which is given once however often it comes back
    for (start, _), (stop, _) in pairwise(stations):
        spans, again = (_spans(whole, start + share * (stop - start)) for share in (0.6, 0.45))
        if not spans or len(spans) != len(again) or not np.allclose(spans, again, atol=_STRAIGHT):
            continue
        # Two mirrored spans are the gap of a coaxial line: its two diameters say more.
        if len(spans) == 2 and prefix and abs(spans[0][0] + spans[1][1]) < _STRAIGHT:
            spans = [(spans[0][1], spans[1][0]), (spans[0][0], spans[1][1])]
        for number, (low, high) in enumerate(spans if len(spans) <= 2 else ()):
            span, at = (key_of(low), key_of(high)), start + (0.6 - 0.35 * number) * (stop - start)
            is_again = span in shown and span == main
            if not is_again and view.across(at, low, high, prefix * (abs(low + high) < _STRAIGHT)):
                is_placed = abs(low + high) < _STRAIGHT or any(low_ == span[0] for low_, _ in shown)
                done[1].update(
                    span if abs(low + high) < _STRAIGHT else span[1:] if is_placed else ()
                )
                shown.add(span)
                main = span if start == stations[0][0] else main
    return done


def _at_most(room: int, points: list[Point], n: int, origin: float) -> list[Point]:
    """Where there is no room for all, mirrored positions go first, and then the most crowded."""
    if len(points) <= room:
        return points
    ordered = sorted(points, key=lambda point: point[n])
    ordered = sorted({key_of(abs(p[n] - origin)): p for p in ordered}.values(), key=lambda p: p[n])
    while len(ordered) > max(room, 2):
        del ordered[1 + int(np.argmin(np.diff([point[n] for point in ordered[:-1]])))]
    return ordered


def dimension_rest(
    view: View, found: Features, done: Sequence[set[float]], origin: Point = (0, 0)
) -> None:
    """An ordinate for each position that is not yet `done`, on its nearer side, and the radii."""
    left, bottom, right, _ = view.bounds
    sides: dict[str, list[Point]] = {"below": [], "left": [], "right": []}
    for position, points in found.points[0].items():
        if position not in done[0]:
            sides["below"].append(min(points, key=lambda point: point[1]))
    for position, points in found.points[1].items():
        if position not in done[1]:
            first, last = min(points), max(points)
            is_left = first[0] - left <= right - last[0] + _STRAIGHT
            sides["left" if is_left else "right"].append(first if is_left else last)
    for n, side, datum in ((0, "below", (origin[0], bottom)), (1, "left", (left, origin[1]))):
        lettered = sides["below"] if n == 0 else sides["left"] + sides["right"]
        is_seen = view.bounds[n] - _STRAIGHT <= origin[n] <= view.bounds[2 + n] + _STRAIGHT
        if (
            lettered
            and is_seen
            and all(key_of(point[n]) != key_of(origin[n]) for point in lettered)
        ):
            sides[side].append(datum)
    for side, points in sides.items():
        n = int(side != "below")
        room = int(np.ptp(view.room(side)) / PITCH) + 1
        view.ordinates(_at_most(room, points, n, origin[n]), side, origin)
    for radius in sorted({key_of(arc[1]) for arc in found.arcs}):
        view.radial(
            *max((a for a in found.arcs if key_of(a[1]) == radius), key=lambda a: round(a[3]))
        )
