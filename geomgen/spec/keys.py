"""What a spec class says about its keys: their types, units and tables."""

from collections.abc import Iterator
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from geomgen.spec.base import Table
from geomgen.spec.fields import Measured


def _nested(annotation: Any) -> Iterator[Any]:
    yield annotation
    if isinstance(annotation, FieldInfo):
        yield from annotation.metadata
    for argument in get_args(annotation):
        yield from _nested(argument)


def types_of(table: type[Table], name: str) -> list[Any]:
    """Every type and marker in a key's annotation, the outermost first."""
    field = table.model_fields[name]
    return [*field.metadata, *_nested(field.annotation)]


def measure_of(table: type[Table], name: str) -> Measured | None:
    """The quantity that a key, or each entry of its list, holds."""
    return next((part for part in types_of(table, name) if isinstance(part, Measured)), None)


def table_of(table: type[Table], name: str) -> type[Table] | None:
    """The class of the table that a key, or each entry of its list, holds."""
    classes = (part for part in types_of(table, name) if isinstance(part, type))
    return next((part for part in classes if issubclass(part, Table)), None)


def is_list(table: type[Table], name: str) -> bool:
    return any(get_origin(part) is tuple for part in types_of(table, name))


def dimension_units(spec_class: type[Table]) -> dict[str, str]:
    """The unit of each key of [dimensions] that is not in mm; "" for a ratio."""
    pins = table_of(spec_class, "dimensions") if "dimensions" in spec_class.model_fields else None
    if pins is None:
        return {}
    units = {}
    for name, field in pins.model_fields.items():
        measure = measure_of(pins, name)
        if (field.description or "").endswith("(ratio)"):
            units[name] = ""
        elif measure and measure.dimension.unit != "mm":
            units[name] = measure.dimension.unit
    return units
