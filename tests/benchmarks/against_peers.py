#!/usr/bin/python3
"""Runs the heated cavity in Convecta and in its peers, and prints the ratios. Use a quiet machine.

It needs the Debian packages python3-dolfinx and, for --freefem, freefem++ and libfreefem++.
"""

import argparse
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CAVITY = ROOT / "prm-files/convection/heated-cavity.prm"
ENVIRONMENT = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}


@dataclass
class Measurement:
    seconds: float
    mebibytes: float
    output: str

    def find(self, pattern: str) -> float:
        return float(re.findall(pattern, self.output)[-1])


def measure(*command: object) -> Measurement:
    """The wall time and the peak resident memory of the whole process."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], cwd=folder, env=ENVIRONMENT,
                                   stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        if status != 0:
            raise SystemExit(f"{command[0]} failed:\n{output.read()}")
        return Measurement(seconds, usage.ru_maxrss / 1024, output.read())


def report(name: str, run: Measurement, peer: Measurement) -> None:
    nusselt = run.find(r"(?:Nu|nusselt) +([\d.]+)")
    print(f"{name:44} Nu {nusselt:.6f} {run.seconds:6.1f} s {run.mebibytes:5.0f} MiB   "
          f"time {run.seconds / peer.seconds:.2f}  memory {run.mebibytes / peer.mebibytes:.2f}",
          flush=True)


def compare_runs(build: Path, refinements: int, with_freefem: bool) -> None:
    cells = 8 * 2**refinements
    print(f"{cells} x {cells} cells of degree 2, one rank; ratios are to DOLFINx")
    dolfinx = ["/usr/bin/python3", HERE / "peers/cavity_dolfinx.py"]
    measure(*dolfinx, 8, 2)  # This fills its cache of compiled forms.
    peer = measure(*dolfinx, cells, 2)
    report("DOLFINx", peer, peer)
    if with_freefem:
        report("FreeFEM", measure("FreeFem++", "-nw", "-v", 0, HERE / "peers/cavity_freefem.edp",
                                  "-n", cells), peer)

    def convecta(*switched_off: str) -> Measurement:
        return measure(build / "convecta", CAVITY, "--no-checks", "--set=Discretization/Degree=2",
                       f"--set=Mesh/Global refinements={refinements}",
                       *(f"--set=Solver/{entry}=false" for entry in switched_off))

    report("Convecta", convecta(), peer)
    report("  without coarse levels", convecta("Coarse levels first"), peer)
    plain = convecta("Coarse levels first", "Reuse factors")
    report("  without coarse levels and reuse of factors", plain, peer)
    ours = plain.seconds / plain.find(r"factorization +(\d+)")
    theirs = peer.seconds / peer.find(r"newton_steps (\d+)")
    print(f"Whole time per Newton step: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f}")


def compare_cell_jacobians(build: Path) -> None:
    subprocess.run(["cmake", "--build", build, "--target", "cell_jacobian"], check=True,
                   stdout=subprocess.DEVNULL)
    for degree, refinements in ((2, 4), (4, 2)):
        output = measure(build / "cell_jacobian", CAVITY, degree, refinements).output
        ours, theirs = map(float, output.split())
        print(f"Cell Jacobians, degree {degree}, {8 * 2**refinements} cells a side: {ours:.3f} s "
              f"against {theirs:.3f} s for FEValues, {theirs / ours:.1f} times as fast")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--refinements", type=int, default=4, help="of 8 x 8 cells")
    parser.add_argument("--freefem", action="store_true", help="run FreeFEM too, which takes minutes")
    arguments = parser.parse_args()
    compare_cell_jacobians(arguments.build.resolve())
    compare_runs(arguments.build.resolve(), arguments.refinements, arguments.freefem)


if __name__ == "__main__":
    main()
