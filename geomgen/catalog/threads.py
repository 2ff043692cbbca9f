"""Screw threads by name, as their major diameters in mm."""

import re

from geomgen.errors import SpecError

# ISO metric threads are named by that diameter; a unified number n is 0.060 + 0.013·n inches.
METRIC = (1.0, 1.2, 1.4, 1.6, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 8.0, 10, 12, 14, 16, 20, 24, 30)
_NUMBERS = (0, 1, 2, 3, 4, 5, 6, 8, 10, 12)
_FRACTIONS = {"1/4": 0.25, "5/16": 0.3125, "3/8": 0.375, "1/2": 0.5, "5/8": 0.625, "3/4": 0.75}


def major_diameter(name: str) -> float:
    """Of a thread such as "M3", "M3x0.35", "4-40" or "1/4-28 UNF", whatever its pitch."""
    text = re.sub(r"\s", "", name.casefold()).replace(",", ".")
    metric = re.fullmatch(r"m(\d{1,2}(?:\.\d)?)(?:[x×]\d(?:\.\d{1,2})?)?", text)
    if metric and float(metric[1]) in METRIC:
        return float(metric[1])
    if unified := re.fullmatch(r'#?(\d{1,2}(?:/\d{1,2})?)"?-\d{2,3}(?:un[a-z]{0,2})?', text):
        inches = _FRACTIONS | {str(n): 0.060 + 0.013 * n for n in _NUMBERS}
        if unified[1] in inches:
            return round(25.4 * inches[unified[1]], 4)
    remedy = 'Name a metric one from "M1" to "M30", or a unified one such as "4-40" or "1/4-28"'
    raise SpecError("thread", f'"{name[:40]}" is not a screw thread', remedy)
