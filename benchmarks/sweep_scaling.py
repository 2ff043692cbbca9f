"""Time and memory a row of `geomgen sweep`, at 100 rows and at 1,000. Linux and macOS.

Run it as `python benchmarks/sweep_scaling.py [FORMATS]`. It fails if a row costs more at 1,000.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

SPEC = """kind = "microstrip.transformer"
z_out = 50
band = "9-11 GHz"
sections = 1
substrate = { material = "RO4350B", height = "20 mil" }
"""


def cost(folder: Path, rows: int, formats: str) -> tuple[float, float]:
    """The processor seconds and the peak MiB of one sweep, in one process."""
    command = f"-m geomgen sweep part.toml --table {rows}.csv -o {rows} -j 1 --formats {formats}"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *command.split()], cwd=folder, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"The sweep of {rows} rows failed.")
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return usage.ru_utime + usage.ru_stime, peak


def main(formats: str = "gds,touchstone") -> None:
    per_row = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "part.toml").write_text(SPEC)
        for rows in (100, 1000):
            impedances = "".join(f"{20 + 20 * row / rows}\n" for row in range(rows))
            (folder / f"{rows}.csv").write_text(f"z_in\n{impedances}")
            seconds, peak = cost(folder, rows, formats)
            rerun, _ = cost(folder, rows, formats)
            print(f"{rows} rows: {seconds / rows:.4f} s a row, {peak:.0f} MiB, rerun {rerun:.1f} s")
            per_row.append((seconds / rows, peak / rows))
    if any(large > small for small, large in zip(*per_row, strict=True)):
        sys.exit("A row costs more in the larger sweep.")


if __name__ == "__main__":
    main(*sys.argv[1:])
