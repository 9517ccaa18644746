#!/usr/bin/python3
"""Runs the heated cavity in Convecta and in its peers, and prints the ratios. Use a quiet machine.

It needs the Debian packages time, python3-dolfinx and, for --freefem, freefem++ and libfreefem++.
"""

import argparse
import subprocess
from collections.abc import Callable
from pathlib import Path

from measuring import HERE, ROOT, Measurement, measure

CAVITY = ROOT / "prm-files/convection/heated-cavity.prm"
DOLFINX = ["/usr/bin/python3", HERE / "peers/cavity_dolfinx.py"]
NUSSELT = r"(?:Nu|nusselt) +([\d.]+)"


def report(name: str, run: Measurement, peer: Measurement) -> None:
    nusselt = run.find(NUSSELT)
    print(f"{name:44} Nu {nusselt:.6f} {run.seconds:6.1f} s {run.mebibytes:5.0f} MiB   "
          f"time {run.seconds / peer.seconds:.2f}  memory {run.mebibytes / peer.mebibytes:.2f}",
          flush=True)


def compare_runs(build: Path, refinements: int, ranks: int, with_freefem: bool) -> None:
    cells = 8 * 2**refinements
    print(f"{cells} x {cells} cells of degree 2, {ranks} rank(s); ratios are to DOLFINx")
    peer = measure(*DOLFINX, cells, 2, ranks=ranks)
    report("DOLFINx", peer, peer)
    if with_freefem and ranks == 1:
        report("FreeFEM", measure("FreeFem++", "-nw", "-v", 0, HERE / "peers/cavity_freefem.edp",
                                  "-n", cells), peer)

    def convecta(*switched_off: str) -> Measurement:
        return measure(build / "convecta", CAVITY, "--no-checks", "--set=Discretization/Degree=2",
                       f"--set=Mesh/Global refinements={refinements}",
                       *(f"--set=Solver/{entry}=false" for entry in switched_off), ranks=ranks)

    report("Convecta", convecta(), peer)
    report("  without coarse levels", convecta("Coarse levels first"), peer)
    plain = convecta("Coarse levels first", "Reuse factors")
    report("  without coarse levels and reuse of factors", plain, peer)
    ours = plain.seconds / plain.find(r"factorization +(\d+)")
    theirs = peer.seconds / peer.find(r"newton_steps (\d+)")
    print(f"Whole time per Newton step: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f}")


def compare_accuracy(build: Path) -> None:
    """For each degree, the first mesh from which the next two are within 1e-7 as well."""
    def convecta(cells: int, degree: int) -> Measurement:
        return measure(build / "convecta", CAVITY, "--no-checks", f"--set=Discretization/Degree={degree}",
                       f"--set=Mesh/Cells={cells}, {cells}", "--set=Mesh/Global refinements=0")

    def dolfinx(cells: int, degree: int) -> Measurement:
        return measure(*DOLFINX, cells, degree)

    def best(name: str, code: Callable[[int, int], Measurement], degrees: range) -> float:
        times = []
        for degree in degrees:
            code(8, degree)  # DOLFINx compiles its forms for each degree.
            passed: list[tuple[int, Measurement]] = []
            for cells in (6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48):
                run = code(cells, degree)
                passed = [*passed, (cells, run)] if abs(run.find(NUSSELT) / reference - 1) < 1e-7 else []
                if len(passed) == 3:
                    times.append(passed[0][1].seconds)
                    print(f"{name:9} degree {degree}, {passed[0][0]} cells a side: {times[-1]:.2f} s",
                          flush=True)
                    break
        return min(times)

    reference = convecta(24, 8).find(NUSSELT)
    ours, theirs = best("Convecta", convecta, range(4, 9)), best("DOLFINx", dolfinx, range(4, 8))
    print(f"Time to 1e-7 of Nu = {reference:.9f}: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f}")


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
    parser.add_argument("--only", action="append", choices=("cells", "runs", "accuracy"))
    arguments = parser.parse_args()
    build, parts = arguments.build.resolve(), arguments.only or ("cells", "runs", "accuracy")
    if "cells" in parts:
        compare_cell_jacobians(build)
    if "runs" in parts:
        measure(*DOLFINX, 8, 2)  # This fills its cache of compiled forms.
        for ranks in (1, 2):
            compare_runs(build, arguments.refinements, ranks, arguments.freefem)
    if "accuracy" in parts:
        compare_accuracy(build)


if __name__ == "__main__":
    main()
