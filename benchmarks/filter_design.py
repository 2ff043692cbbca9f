"""Processor time to design iris filters in a fresh process, imports included. Linux and macOS.

Run it as `python benchmarks/filter_design.py`. It fails if the fifth order takes over 5 s.
"""

import resource
import subprocess
import sys

LIMIT = 5.0
DESIGN = """
import geomgen
keys = dict(guide="WR-90", band="9.9-10.1 GHz", return_loss=20, thickness="2 mm", order={order})
assert geomgen.design(geomgen.WaveguideFilter(**keys)).meets_spec
"""


def spent() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds_for(order: int) -> float:
    before = spent()
    subprocess.run([sys.executable, "-c", DESIGN.format(order=order)], check=True)
    return spent() - before


def main() -> int:
    seconds = {order: seconds_for(order) for order in (5, 12)}
    for order, taken in seconds.items():
        print(f"order {order:2}: {taken:.1f} s")
    return int(seconds[5] > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
