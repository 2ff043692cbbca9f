"""The load of a matching network: a complex number, or a measurement."""

import cmath
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Complex
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from geomgen.arrays import Complexes, Floats
from geomgen.errors import SpecError
from geomgen.spec.files import named_file
from geomgen.spec.touchstone import read_reflection
from geomgen.spec.units import FREQUENCY, parse_decimal, tidy

MOST_POINTS = 100_001
_LARGEST_BARE = 10  # on a line, a bare number above this was more likely meant as ohms
_DIGITS = r"(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d{1,3})?"
_TERM = re.compile(rf"([+-]?)(?:[ij]\*?({_DIGITS})|({_DIGITS})(\*?[ij])?|[ij])")
_POLAR = re.compile(rf"({_DIGITS})[∠<@]([+-]?{_DIGITS})(?:°|deg|degrees)?")
_FORMS = 'Write it like "0.8+0.6j" (normalised) or "30-40j ohm", or name a Touchstone file'


def parse_complex(text: str) -> complex | None:
    """Read "0.8+j0.6", "0.8 + 0.6i", "(0,8-j0,6)" or "1∠37°"; None if it is none of them."""
    if re.search(r"[\d.,]\s+[\d.,]", text):
        return None
    text = re.sub(r"[\s()]", "", text.lower())
    if polar := _POLAR.fullmatch(text):
        size, angle = (float(parse_decimal(digits)) for digits in polar.groups())
        return cmath.rect(size, math.radians(angle)) if math.isfinite(size + angle) else None
    parts: dict[bool, float] = {}
    while text:
        term = _TERM.match(text)
        if term is None or (parts and not term[1]):
            return None
        imaginary = bool(re.search("[ij]", term[0]))
        if imaginary in parts:
            return None
        parts[imaginary] = float(parse_decimal(term[1] + (term[2] or term[3] or "1")))
        text = text[term.end() :]
    return complex(parts.get(False, 0), parts.get(True, 0)) if parts else None


@dataclass(frozen=True)
class Load:
    """One impedance at every frequency, or a measured reflection.

    A record holds a measurement's points, not its path, so it reloads without the file.
    """

    impedance: complex | None = None
    in_ohms: bool = False  # else normalised to the line or guide
    file: str | None = None  # the name alone
    points: tuple[tuple[float, complex, complex], ...] = ()  # frequency, S11, reference impedance

    def __repr__(self) -> str:
        return f"Load({self.file or self.written()!r})"

    @property
    def span(self) -> tuple[float, float]:
        """The frequencies between which the load is known."""
        return (self.points[0][0], self.points[-1][0]) if self.points else (0.0, math.inf)

    def covers(self, frequencies: Floats) -> np.ndarray[Any, np.dtype[np.bool_]]:
        low, high = self.span
        return (frequencies >= low * (1 - 1e-9)) & (frequencies <= high * (1 + 1e-9))

    def reflection(
        self, frequencies: Floats, z0: float | None = None, key: str = "load"
    ) -> Complexes:
        """The reflection seen from a line of `z0` ohms, or from a guide if that is None."""
        frequencies = np.atleast_1d(np.asarray(frequencies, dtype=float))
        if self.impedance is not None:
            normalised = self._normalised(self.impedance, z0, key)
            return np.full(frequencies.shape, (normalised - 1) / (normalised + 1), dtype=complex)
        if not self.covers(frequencies).all():
            low, high = map(FREQUENCY.show, self.span)
            outside = FREQUENCY.show(frequencies[~self.covers(frequencies)][0])
            raise SpecError(
                key,
                f"{self.file} runs from {low} to {high}, and does not reach {outside}",
                "Keep the band within that, or measure over a wider one",
            )
        measured, reference = self._curve(frequencies).T
        if z0 is None:
            return np.asarray(measured)
        voltage, current = reference * (1 + measured), 1 - measured
        return np.asarray((voltage - z0 * current) / (voltage + z0 * current))

    def _normalised(self, impedance: complex, z0: float | None, key: str) -> complex:
        if self.in_ohms:
            if z0 is None:
                raise SpecError(
                    key,
                    "a guide has no one impedance in ohms",
                    'Give the load normalised to the guide, like "0.8+0.6j"',
                )
            return impedance / z0
        if z0 is not None and abs(impedance) > _LARGEST_BARE:
            raise SpecError(
                key,
                f'"{self.written()}" has no unit, and is very large for a normalised load',
                f'Write it in ohms, such as "{self.written()} ohm"',
            )
        return impedance

    @cached_property
    def _curve(self) -> Any:
        # A spline, because a chord cuts inside the circle that a delayed reflection runs along.
        from scipy.interpolate import CubicSpline

        table = np.array(self.points)
        if len(table) == 1:
            return lambda frequencies: np.tile(table[:, 1:], (len(frequencies), 1))
        return CubicSpline(table[:, 0].real, table[:, 1:])

    def written(self) -> str | dict[str, Any]:
        """The form in a record, which `read` turns back into an equal load."""
        if self.impedance is None:
            rows = (f"{f!r} {s!r} {z!r}" for f, s, z in self.points)
            return {"file": self.file, "points": [re.sub("[()]", "", row) for row in rows]}
        return f"{self.impedance.real!r}{self.impedance.imag:+}j" + " ohm" * self.in_ohms

    @classmethod
    def read(cls, value: object) -> "Load":
        if isinstance(value, Load):
            return value
        if isinstance(value, Complex) and not isinstance(value, bool):
            value = str(value)
        if isinstance(value, Mapping):
            return _recorded(value)
        if isinstance(value, os.PathLike):
            return _measured(str(value))
        if not isinstance(value, str) or len(value) > 1000:
            raise SpecError("", "expected a complex number or a file's name", _FORMS)
        number, in_ohms = re.subn(r"\s*(ohms?|ω)$", "", tidy(value).lower())
        impedance = parse_complex(number)
        if impedance is not None:
            return _fixed(impedance, bool(in_ohms))
        if re.search(r"\.[a-z]\w*$", value.strip(), re.IGNORECASE) and value.isprintable():
            return _measured(value.strip())
        raise SpecError("", f'"{value[:60]}" is neither a complex number nor a file', _FORMS)

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls.read, serialization=core_schema.plain_serializer_function_ser_schema(cls.written)
        )

    @classmethod
    def __get_pydantic_json_schema__(
        cls, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        return {"type": ["string", "number", "object"]}


def _fixed(impedance: complex, in_ohms: bool) -> Load:
    if not cmath.isfinite(impedance) or max(abs(impedance.real), abs(impedance.imag)) > 1e6:
        raise SpecError("", "it is too large to be matched", "Check its exponent")
    if impedance.real < 1e-6:
        raise SpecError(
            "", "a load without resistance cannot be matched", "Give it a positive real part"
        )
    return Load(impedance, in_ohms)


def _checked(file: str, points: list[tuple[float, complex, complex]]) -> Load:
    if not 1 <= len(points) <= MOST_POINTS:
        cause = f"{file} has {len(points)} points"
        raise SpecError("", cause, f"Give 1 to {MOST_POINTS}")
    table = np.array(points)
    if not np.isfinite(table).all() or np.abs(table[:, 1]).max() > 1e3:
        raise SpecError("", f"{file} holds values that no load has", "Check its option line")
    if (np.diff(table[:, 0].real) <= 0).any() or points[0][0] < 0:
        raise SpecError("", f"the frequencies of {file} do not rise", "Give each once, in order")
    return Load(file=file, points=tuple(points))


def _measured(name: str) -> Load:
    path = named_file(name)
    columns = (column.tolist() for column in read_reflection(path))
    # Segments of a network analyser's sweep repeat the frequency at which they meet.
    by_frequency = {f: (f, s, z) for f, s, z in zip(*columns, strict=True)}
    return _checked(path.name, sorted(by_frequency.values(), key=lambda point: point[0]))


def _recorded(table: Mapping[str, Any]) -> Load:
    try:
        rows = [row.split() for row in table["points"]]
        points = [(float(f), complex(s), complex(z)) for f, s, z in rows]
        file = PureWindowsPath(table["file"]).name
    except (KeyError, ValueError, TypeError, AttributeError):
        raise SpecError("", "this table is not a record's measured load", _FORMS) from None
    return _checked(file, points)
