"""Loading the CAD kernel, with a remedy when the machine lacks its system libraries."""

from geomgen.errors import GeomgenError


def require_kernel() -> None:
    try:
        import cadquery  # noqa: F401
    except ImportError as error:
        raise GeomgenError(
            f"Solids need CadQuery, which did not load ({error}). On Linux without a desktop it "
            "needs libGL: `apt-get install libgl1` or `dnf install mesa-libGL`. "
            "Artwork alone builds without it: `--formats gds,dxf`."
        ) from None
