"""One view on a sheet, and the dimensions that can be hung on it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.optimize import isotonic_regression
from shapely import Polygon, affinity

from geomgen.export.drawing.sheet import (
    LETTER,
    Arc,
    Dimension,
    Fill,
    Line,
    Mark,
    Pen,
    Point,
    Sheet,
    Text,
    figure,
    width_of,
)

Box = tuple[float, float, float, float]

PITCH = LETTER + 1.1  # between the middles of stacked figures
_OVERHANG = 12.0  # how far a row of ordinates may reach past each end of its view
_ARROW = 2.2
_RATIOS = (200, 100, 80, 50, 40, 25, 20, 15, 10, 8, 5, 4, 3, 2.5, 2, 1.5)
_SCALES = (*_RATIOS, 1, *(1 / ratio for ratio in reversed(_RATIOS)))


def scale_within(*fits: float) -> float:
    """The largest usual scale that is no more than any of these."""
    most = min(fits)
    return next((scale for scale in _SCALES if scale <= most), 10.0 ** math.floor(math.log10(most)))


def spread(wanted: Sequence[float], sizes: Sequence[float]) -> list[float]:
    """The nearest places, in the same order, at which things of these sizes do not overlap."""
    if not wanted:
        return []
    packed = np.cumsum(sizes) - np.array(sizes) / 2
    return list(map(float, isotonic_regression(np.array(wanted) - packed).x + packed))


def _arrow(tip: Point, angle: float) -> Fill:
    back = [(math.cos(angle + turn), math.sin(angle + turn)) for turn in (-0.16, 0.16)]
    return Fill(Polygon([tip, *((tip[0] - _ARROW * x, tip[1] - _ARROW * y) for x, y in back)]))


def _ends(first: Point, second: Point) -> list[Mark]:
    """Arrows, or oblique strokes where there is no room for them."""
    if math.dist(first, second) < 2.5 * _ARROW:
        return [Line(((x - 0.7, y - 0.7), (x + 0.7, y + 0.7))) for x, y in (first, second)]
    angle = math.atan2(second[1] - first[1], second[0] - first[0])
    return [_arrow(second, angle), _arrow(first, angle + math.pi)]


@dataclass
class View:
    """`bounds` is in the part's mm, and its middle stands at `centre` on the paper."""

    sheet: Sheet
    bounds: Box
    centre: Point
    pattern_of: Callable[[float], str] = lambda _: "<>"  # adds a size's tolerance and its star

    def at(self, point: Sequence[float]) -> Point:
        left, bottom, right, top = self.bounds
        x, y = point[0] - (left + right) / 2, point[1] - (bottom + top) / 2
        return self.centre[0] + x * self.sheet.scale, self.centre[1] + y * self.sheet.scale

    @property
    def box(self) -> Box:
        return (*self.at(self.bounds[:2]), *self.at(self.bounds[2:]))

    def line(self, points: Sequence[Sequence[float]], pen: Pen = "outline") -> None:
        self.sheet.marks.append(Line(tuple(map(self.at, points)), pen))

    def arc(
        self,
        centre: Point,
        radius: float,
        start: float = 0,
        sweep: float = 360,
        pen: Pen = "outline",
    ) -> None:
        self.sheet.marks.append(Arc(self.at(centre), radius * self.sheet.scale, start, sweep, pen))

    def rings(self, area: Polygon, pen: Pen = "outline") -> None:
        for ring in (area.exterior, *area.interiors):
            self.line(list(ring.coords), pen)

    def fill(self, area: Polygon, hatch: float | None = None, grey: float = 0.0) -> None:
        scale = self.sheet.scale
        placed = affinity.affine_transform(area, [scale, 0, 0, scale, *self.at((0, 0))])
        self.sheet.marks.append(Fill(placed, hatch, grey))

    def is_clear(self, text: Text) -> bool:
        """Whether a text would stay off every other."""
        others = [mark for mark in self.sheet.marks if isinstance(mark, Text)]
        boxes = [other.box for other in (*others, *(d.label for d in self.sheet.dimensions))]
        near = shapely.box(*text.box).buffer(0.5)
        return not boxes or not shapely.intersects(near, shapely.box(*np.array(boxes).T)).any()

    def _callout(
        self, centre: Point, radius: float, text: str, angles: Sequence[float]
    ) -> tuple[Point, Point, Text]:
        """A point of an arc, the elbow of a leader from it, and a clear place for the text."""
        (x, y), r = self.at(centre), radius * self.sheet.scale
        choices = []
        for reach in (2.5, 6, 10, 15, 21, 28):
            for angle in np.radians(angles):
                cos, sin = math.cos(angle), math.sin(angle)
                elbow = x + (r + reach) * cos, y + (r + reach) * sin
                start = elbow[0] + math.copysign(0.7, cos), elbow[1]
                label = Text(start, text, "left" if cos >= 0 else "right")
                choices.append(((x + r * cos, y + r * sin), elbow, label))
        return next((choice for choice in choices if self.is_clear(choice[2])), choices[-1])

    def tag(self, centre: Point, radius: float, text: str, first: float = 45) -> None:
        rim, elbow, label = self._callout(
            centre, radius, text, [first + turn for turn in (0, 90, 270, 180)]
        )
        self.sheet.marks += [Line((rim, elbow)), label]

    def radial(self, centre: Point, radius: float, start: float, sweep: float) -> None:
        """The diameter of most of a circle, or else the radius."""
        is_round = sweep > 170
        pattern = self.pattern_of(2 * radius) if is_round else "<>"
        text = pattern.replace("<>", f"Ø{figure(2 * radius)}" if is_round else f"R{figure(radius)}")
        shares = (0.14, 0.36, 0.64, 0.86, 0.2, 0.3, 0.7, 0.8) if is_round else (0.5, 0.25, 0.75)
        rim, elbow, label = self._callout(centre, radius, text, [start + s * sweep for s in shares])
        marks = Line((rim, elbow)), _arrow(rim, math.atan2(rim[1] - elbow[1], rim[0] - elbow[0]))
        points = self.at(centre), rim
        self.sheet.dimensions.append(
            Dimension("diameter" if is_round else "radius", points, True, pattern, label, marks)
        )

    def chain(self, stations: Sequence[Point], rise: float) -> None:
        """Lengths from each point to the next, on a line `rise` above the view."""
        level, points = self.box[3] + rise, [self.at(station) for station in stations]
        sizes = np.diff([station[0] for station in stations]).tolist()
        patterns = [self.pattern_of(size) for size in sizes]
        texts = [p.replace("<>", figure(size)) for p, size in zip(patterns, sizes, strict=True)]
        middles = [(points[n][0] + points[n + 1][0]) / 2 for n in range(len(sizes))]
        tight = [
            n for n, size in enumerate(sizes) if width_of(texts[n]) + 1.5 > size * self.sheet.scale
        ]
        places = spread([middles[n] for n in tight], [width_of(texts[n]) + 2 for n in tight])
        lifted = dict(zip(tight, places, strict=True))
        for n, text in enumerate(texts):
            pair = points[n : n + 2]
            first, second = ((x, level) for x, _ in pair)
            marks: list[Mark] = [Line(((x, y + 0.8), (x, level + 1.2))) for x, y in pair]
            marks += [Line((first, second)), *_ends(first, second)]
            label = Text((middles[n], level + 2.1), text, "centre")
            if n in lifted:
                label = Text((lifted[n], level + 7.6), text, "centre")
                marks.append(
                    Line(((middles[n], level), (middles[n], level + 4), (lifted[n], level + 5.8)))
                )
            self.sheet.dimensions.append(
                Dimension("linear", (*pair, first), True, patterns[n], label, tuple(marks))
            )

    def across(self, at: float, low: float, high: float, prefix: str = "") -> bool:
        """A width, drawn on the feature itself; False if there is no room for its figure."""
        first, second = self.at((at, low)), self.at((at, high))
        pattern = prefix + self.pattern_of(high - low)
        text, x = pattern.replace("<>", figure(high - low)), first[0] - 2.1
        label, line = Text((x, (first[1] + second[1]) / 2), text, "centre", True), (first, second)
        if label.width + 1.5 > second[1] - first[1] or not self.is_clear(label):
            label = Text((x, first[1] - 2.5), text, "right", True)
            line = ((first[0], label.box[1]), second)
        if not self.is_clear(label):
            return False
        marks = (Line(line), *_ends(first, second))
        self.sheet.dimensions.append(
            Dimension("linear", (first, second, first), False, pattern, label, marks)
        )
        return True

    def room(self, side: str) -> tuple[float, float]:
        """How far a row of ordinates may reach. A side's row stops above the one below."""
        left, bottom, right, top = self.box
        if side == "below":
            return left - _OVERHANG, right + _OVERHANG
        return bottom - _OVERHANG / 2, top + _OVERHANG

    def ordinates(self, features: Sequence[Point], side: str, origin: Point = (0, 0)) -> None:
        """Distances from the origin, lettered "below" the view, or on its "left" or "right"."""
        horizontal = side == "below"
        n, outwards = int(not horizontal), 1 if side == "right" else -1
        edge = self.box[{"left": 0, "below": 1, "right": 2}[side]]
        ordered = sorted(features, key=lambda feature: feature[n])
        places = spread([self.at(feature)[n] for feature in ordered], [PITCH] * len(ordered))
        # A row that is crowded at one end slides back, so that it stays beside its view.
        low, high = self.room(side)
        places = [
            min(max(place, low + count * PITCH), high - (len(places) - 1 - count) * PITCH)
            for count, place in enumerate(places)
        ]

        def point(along: float, out: float) -> Point:
            return (along, out) if horizontal else (out, along)

        for feature, place in zip(ordered, places, strict=True):
            start = self.at(feature)
            leader = (
                point(start[n], start[1 - n] + 0.8 * outwards),
                point(start[n], edge + 2 * outwards),
                point(place, edge + 7 * outwards),
                point(place, edge + 8 * outwards),
            )
            label = Text(
                point(place, edge + 8.7 * outwards),
                figure(abs(feature[n] - origin[n])),
                "left" if outwards > 0 else "right",
                horizontal,
            )
            points = self.at(origin), start, leader[-1]
            self.sheet.dimensions.append(
                Dimension("ordinate", points, horizontal, "<>", label, (Line(leader),))
            )

    def caption(self, text: str, drop: float = 27) -> None:
        self.sheet.marks.append(
            Text((self.centre[0], self.box[1] - drop), text, "centre", height=3.2)
        )
