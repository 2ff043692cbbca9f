"""Reading TOML and JSON files, however they were saved."""

import codecs
import json
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from geomgen.errors import SpecError

LARGEST_SPEC = 2**20  # bytes
LARGEST_JSON = 16 * 2**20  # a record holds the points of a measured load
_DEEPEST_NESTING = 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "gb18030", "big5", "shift_jis", "cp1251", "mac_roman")
_UNIT_SIGNS = ("µm", "μm", "Ω", "Ω", "°", "–")


_folder: ContextVar[Path] = ContextVar("folder of the spec being read")


@contextmanager
def files_beside(path: Path) -> Iterator[None]:
    """Inside, a file that a spec names is looked for in this file's folder."""
    token = _folder.set(path.parent)
    try:
        yield
    finally:
        _folder.reset(token)


def named_file(name: str) -> Path:
    """A file that a spec names, with either kind of slash."""
    return _folder.get(Path()) / name.replace("\\", "/")


def decode(raw: bytes) -> str:
    """Text from Unicode in any form, or from a Windows or an Asian code page."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, errors="replace")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", errors="replace")
    with suppress(UnicodeDecodeError):
        return raw.decode("utf-8-sig")
    readings = []
    for code_page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings.append(raw.decode(code_page))
    # Outside comments only unit signs are not ASCII, and a wrong one is refused as a unit.
    return max(readings, key=lambda text: sum(map(text.count, _UNIT_SIGNS)))


def read_text(path: Path, largest: int) -> str:
    """The file's text, with plain line ends."""
    try:
        with path.open("rb") as file:
            raw = file.read(largest + 1)
    except OSError as error:
        cause = f"cannot be read ({error.strerror})"
        raise SpecError("", cause, "Check the path", str(path)) from None
    if len(raw) > largest:
        cause = f"is larger than the limit of {largest / 2**20:g} MiB"
        raise SpecError("", cause, "Check that this is the right file", str(path))
    return decode(raw).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _without_repeats(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for name, value in pairs:
        if name in table:
            raise SpecError(name, "this key is given twice", "Keep one of them")
        table[name] = value
    return table


def _too_deep(value: Any, allowed: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return allowed == 0 or any(_too_deep(item, allowed - 1) for item in inner)


def read_table(path: Path) -> dict[str, Any]:
    """The keys of a TOML or JSON file."""
    text = read_text(path, LARGEST_JSON if path.suffix.lower() == ".json" else LARGEST_SPEC)
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    too_deep = SpecError("", f"nests deeper than {_DEEPEST_NESTING} levels", "Flatten it")
    try:
        if is_json:
            table = json.loads(text, object_pairs_hook=_without_repeats)
        else:
            table = tomllib.loads(text)
    except SpecError:
        raise
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise SpecError(
            "",
            f"is not valid {'JSON' if is_json else 'TOML'}: {error}",
            'Mend that line; a value with a unit goes in straight quotes, like "0.8 mm"',
        ) from None
    if not isinstance(table, dict):
        raise SpecError("", "does not hold a table of keys", "Start from `geomgen new KIND`")
    if _too_deep(table, _DEEPEST_NESTING):
        raise too_deep
    return table
