"""Every speed benchmark in turn, as `python benchmarks`. It fails if one misses its target."""

import subprocess
import sys
from pathlib import Path

missed = []
for script in sorted(Path(__file__).parent.glob("[!_]*.py")):
    if script.stem == "microstrip_lines":  # it measures accuracy, by many field solves
        continue
    print(f"\n{script.stem}", flush=True)
    if subprocess.run([sys.executable, script], check=False).returncode:
        missed.append(script.stem)
sys.exit(f"\nMissed: {', '.join(missed)}" if missed else 0)
