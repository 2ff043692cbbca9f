"""Matching names as people type them."""

import difflib
import re
from collections.abc import Iterable

_AMERICAN = {
    "centred": "centered",
    "centre": "center",
    "mitred": "mitered",
    "mitre": "miter",
    "polaris": "polariz",
    "aluminium": "aluminum",
}


def fold(name: str) -> str:
    """Reduce a name to what matters: no case, no punctuation, one spelling."""
    folded = re.sub(r"[\W_]+", "", name.casefold())
    for british, american in _AMERICAN.items():
        folded = folded.replace(british, american)
    return folded


def match(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is a spelling of."""
    folded = fold(name)
    return next((candidate for candidate in known if fold(candidate) == folded), None)


def suggest(name: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or the list of them."""
    by_fold = {fold(candidate): candidate for candidate in known}
    typed = fold(name[:100])
    nearest = difflib.get_close_matches(typed, by_fold, n=1) or [
        candidate for candidate in by_fold if len(typed) > 2 and typed in candidate
    ]
    if nearest:
        return f'Did you mean "{by_fold[nearest[0]]}"?'
    return "Use one of: " + ", ".join(by_fold.values())
