"""From a file's bytes to its text, however it was saved."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has its accents one at a time; other scripts come in runs of high bytes.
_WESTERN = ("cp1252",)
_OTHERS = ("gb2312", "cp932", "cp950", "gb18030", "cp1251", "cp1253")
_LAST_RESORT = ("mac_roman",)
_UNIT_SIGN = re.compile(r"\d ?(?:[µμ][mFH]|k?[ΩΩ]|°|–)|[(\[][µμΩΩ°]")


class Text(NamedTuple):
    text: str
    code_page: str | None = None  # a guess, made only where the file is not Unicode


def decode(raw: bytes) -> Text:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return Text(raw.decode(encoding, errors="replace"))
    if b"\0" in raw[:2]:
        return Text(raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", errors="replace"))
    with suppress(UnicodeDecodeError):
        return Text(raw.decode("utf-8-sig"))
    has_runs = re.search(rb"[\x80-\xff]{3}", raw)
    readings = []
    for code_page in (*(_OTHERS + _WESTERN if has_runs else _WESTERN + _OTHERS), *_LAST_RESORT):
        with suppress(UnicodeDecodeError):
            readings.append(Text(raw.decode(code_page), code_page))
    # UTF-8 into which another editor has put a stray byte.
    damaged = Text(raw.decode("utf-8-sig", errors="replace"), "UTF-8")
    readings.insert(0 if raw.startswith(codecs.BOM_UTF8) else len(readings), damaged)
    # In values only unit signs are not ASCII, and a wrong one is refused as a unit.
    return max(readings, key=lambda reading: len(_UNIT_SIGN.findall(reading.text)))
