"""A PyAEDT script that builds a part in HFSS and solves it, with the solids that it imports."""

from geomgen.export.part import Files, Part
from geomgen.export.scripts import frequencies_of, joined_source
from geomgen.export.text import plain_name
from geomgen.geometry.planar.layout import Layout

_SCRIPT = '''"""Builds {name} in Ansys HFSS, solves it, and writes a Touchstone file beside itself.

Written by geomgen for PyAEDT 1.9. Its calls are checked against PyAEDT's signatures, but it has
not been run in HFSS. The ports are not renormalised: each is referred to its own line or guide.
Run it with --help for its options. The part and its frequencies are at the end; lengths are mm.
"""

{code}

# ---- The part.

SWEEP = {low:.9g}, {high:.9g}, {count}  # from and to, in GHz, and the number of points
ADAPT_AT = {adapt_at:.9g}  # GHz

PART = {model}

if __name__ == "__main__":
    main(PART, SWEEP, ADAPT_AT)
'''


def write_hfss(part: Part) -> Files:
    from geomgen.export.hfss.models import assembly_model, layout_model

    frequencies = frequencies_of(part)
    if isinstance(part.geometry, Layout):
        model, files = layout_model(part.geometry), Files()
    else:
        model, files = assembly_model(part.geometry, part.name)
    # The mesh adapts where the wave gets through, which in a filter is not at the band's top.
    through = abs(part.response.at(frequencies)[:, -1, 0])
    script = _SCRIPT.format(
        name=plain_name(part.name, 80),
        code=joined_source(__name__, ["standalone"]),
        low=frequencies[0] / 1e9,
        high=frequencies[-1] / 1e9,
        count=len(frequencies),
        adapt_at=frequencies[through >= 0.9 * through.max()][-1] / 1e9,
        model=model,
    )
    return files | {".hfss.py": script.encode()}
