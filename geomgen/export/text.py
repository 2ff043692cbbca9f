"""Names made safe for the formats that carry them."""

import re


def plain_name(name: str, longest: int = 32) -> str:
    """Letters, digits and underscores only."""
    return re.sub(r"[^A-Za-z0-9_]", "_", name)[:longest] or "part"
