"""Names made safe for the formats that carry them."""

import re


def plain_name(name: str, longest: int = 32) -> str:
    """Letters, digits and underscores only."""
    return re.sub(r"[^A-Za-z0-9_]", "_", name)[:longest] or "part"


def inert_cell(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. A signed quantity is left as it is."""
    is_quantity = re.fullmatch(r"[+-][\d.,]+(e[+-]?\d+)? ?[^\W\d]{0,7}", text)
    return f"'{text}" if re.match(r"\s*[=+\-@]|[\t\r]", text) and not is_quantity else text
