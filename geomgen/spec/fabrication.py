"""The [fabrication] table."""

from typing import Literal

from geomgen.spec.base import Table
from geomgen.spec.fields import Length, key


class Fabrication(Table):
    """How the part is made, and the limits that come with it."""

    process: Literal["ideal"] = key("Sharp corners and no limits but those given here", "ideal")
    min_width: Length | None = key("The narrowest strip that can be made", None)
    min_gap: Length | None = key("The narrowest gap between strips that can be made", None)
