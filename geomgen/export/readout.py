"""A record's values as people read them, in the terminal and in the report alike."""

import re
from collections.abc import Mapping
from typing import Any

# A figure's name gives its unit, the same for every kind. The first pattern that fits decides.
_FIGURE_UNITS = (
    ("(?:^|_)(?:loss|attenuation|rejection|isolation|leak|shielding|ripple|drift)(?:_|$)", "dB"),
    ("axial_ratio|discrimination|dial_error", "dB"),
    ("capacitance", "pF"),
    ("inductance", "nH"),
    ("(?:resonance|frequency|bandwidth|cutoff)$", "GHz"),
    (r"electrical_length|phase_|(?:^|_)angle$|bit_(?:\d+|error)$|state_error", "deg"),
    ("(?:^|_)(?:width|length|depth|distance|position|diameter|radius)(?:_in|_out)?$", "mm"),
)


def figure_unit(name: str) -> str:
    return next((unit for pattern, unit in _FIGURE_UNITS if re.search(pattern, name)), "")


def _sizes(value: Any) -> list[Any]:
    return (
        [size for entry in value for size in _sizes(entry)]
        if isinstance(value, list | tuple)
        else [value]
    )


def dimension_rows(record: Mapping[str, Any], units: Mapping[str, str]) -> list[tuple[str, str]]:
    """Each dimension and its values. One that is neither a count nor in `units` is in mm."""
    rows = []
    for name, value in record["dimensions"].items():
        sizes = _sizes(value)
        unit = units.get(name, "mm") if any(isinstance(size, float) for size in sizes) else ""
        texts = [f"{size:.4f}" if isinstance(size, float) else str(size) for size in sizes]
        rows.append((name, f"{', '.join(texts) or 'none'} {unit}".strip()))
    return rows


def figure_rows(record: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """Each figure, its value on the fast model, and its value in the field solver if one ran."""
    columns = (record["figures"], record.get("verified", {}).get("figures", {}))
    rows = []
    for name in columns[0] | columns[1]:
        model, solved = (
            f"{column[name]:.5g} {figure_unit(name)}".strip() if name in column else ""
            for column in columns
        )
        rows.append((name, model, solved))
    return rows


def verified_sentence(record: Mapping[str, Any]) -> str | None:
    verified = record.get("verified")
    if not verified:
        return None
    error = verified.get("error")
    estimate = "" if error is None else f", with an estimated error of {error:.2g} in |S|"
    return f"Verified by {verified['solver']}{estimate}."


def yield_sentence(record: Mapping[str, Any]) -> str | None:
    study = record.get("tolerance")
    if not study:
        return None
    critical = f"Most sensitive to {', '.join(study['critical'])}." if study["critical"] else ""
    if study["yield"] is None:
        return critical or None
    return (
        f"Estimated yield {study['yield']:.1%}, of {study['samples']} samples. {critical}".strip()
    )
