"""How much faster a sweep of the heated cavity is with two jobs than with one:  sweep_jobs.py build"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CAVITY = Path(__file__).resolve().parents[2] / "prm-files/convection/heated-cavity.prm"


def seconds(jobs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.monotonic()
        subprocess.run([Path(sys.argv[1]) / "convecta", "sweep", CAVITY, "--vary=Ra=1e3:1e6:4:log",
                        "--vary=Pr=0.71,7", f"--jobs={jobs}", "--no-checks", f"--output={folder}"],
                       check=True, stdout=subprocess.DEVNULL)
        return time.monotonic() - start


if __name__ == "__main__":
    ratios = [seconds(1) / seconds(2) for _ in range(3)]
    print(f"Two jobs are {statistics.median(ratios):.2f} times as fast; of", *(f"{r:.2f}" for r in ratios))
