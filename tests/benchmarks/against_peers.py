#!/usr/bin/python3
"""Runs the heated cavity in Convecta and in its peers, and prints the ratios. Use a quiet machine.

It needs the Debian packages time and, for --freefem, freefem++ and libfreefem++. DOLFINx comes from
    micromamba create --prefix FOLDER --channel conda-forge fenics-dolfinx
"""

import argparse
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measuring import HERE, ROOT, Measurement, environment_of, instructions_of, measure, medians

CAVITY = ROOT / "prm-files/convection/heated-cavity.prm"
NUSSELT = r"(?:Nu|nusselt) +([\d.]+)"
# Beyond 16 cells a side, the peer's script doubles them.
LADDER = (6, 8, 10, 12, 14, 16, 32, 64)


class Dolfinx:
    def __init__(self, prefix: Path):
        self.environment = environment_of(prefix)
        self.compiled: set[int] = set()

    def __call__(self, cells: int, degree: int, ranks: int = 1) -> Measurement:
        if degree not in self.compiled:
            self.compiled.add(degree)
            self(32, degree)  # This fills its cache of compiled forms.
        return measure("python", HERE / "peers/cavity_dolfinx_nested.py", cells, degree, ranks=ranks,
                       environment=self.environment)


def compare_runs(build: Path, dolfinx: Dolfinx, ranks: int, arguments: argparse.Namespace) -> None:
    def convecta(*options: str) -> Measurement:
        return measure(build / "convecta", CAVITY, "--no-checks", "--set=Discretization/Degree=2",
                       f"--set=Mesh/Global refinements={arguments.refinements}", *options, ranks=ranks)

    cells = 8 * 2**arguments.refinements
    codes: dict[str, Callable[[], Measurement]] = {
        "DOLFINx": partial(dolfinx, cells, 2, ranks), "Convecta": convecta,
        "  without coarse levels": partial(convecta, "--set=Solver/Coarse levels first=false")}
    if arguments.freefem and ranks == 1:
        codes["FreeFEM"] = partial(measure, "FreeFem++", "-nw", "-v", 0, HERE / "peers/cavity_freefem.edp",
                                   "-n", cells)
    print(f"{cells} x {cells} cells of degree 2, {ranks} rank(s); ratios are to DOLFINx", flush=True)
    runs = medians(arguments.repeats, *codes.values())
    for name, run in zip(codes, runs):
        print(f"{name:24} Nu {run.find(NUSSELT):.6f} {run.seconds:6.1f} s {run.mebibytes:5.0f} MiB   time "
              f"{run.seconds / runs[0].seconds:.2f}  memory {run.mebibytes / runs[0].mebibytes:.2f}")


def compare_accuracy(build: Path, dolfinx: Dolfinx) -> None:
    """For each degree, the first mesh from which the next is within 1e-7 as well."""
    def convecta(cells: int, degree: int) -> Measurement:
        return measure(build / "convecta", CAVITY, "--no-checks", f"--set=Discretization/Degree={degree}",
                       f"--set=Mesh/Cells={cells}, {cells}", "--set=Mesh/Global refinements=0")

    def best(name: str, code: Callable[[int, int], Measurement], degrees: range) -> float:
        times = []
        for degree in degrees:
            passed: list[tuple[int, Measurement]] = []
            for cells in LADDER:
                run = code(cells, degree)
                passed = [*passed, (cells, run)] if abs(run.find(NUSSELT) / reference - 1) < 1e-7 else []
                if len(passed) == 2:
                    times.append(passed[0][1].seconds)
                    print(f"{name:9} degree {degree}, {passed[0][0]} cells a side: {times[-1]:.2f} s",
                          flush=True)
                    break
        return min(times)

    reference = convecta(24, 8).find(NUSSELT)
    ours, theirs = best("Convecta", convecta, range(5, 9)), best("DOLFINx", dolfinx, range(5, 8))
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
    parser.add_argument("--dolfinx", type=Path, metavar="FOLDER", help="where it is installed")
    parser.add_argument("--refinements", type=int, default=4, help="of 8 x 8 cells")
    parser.add_argument("--repeats", type=int, default=3, help="the median counts")
    parser.add_argument("--freefem", action="store_true", help="run FreeFEM too, which takes minutes")
    parser.add_argument("--only", action="append", choices=("cells", "runs", "accuracy"))
    arguments = parser.parse_args()
    build, parts = arguments.build.resolve(), set(arguments.only or ("cells", "runs", "accuracy"))
    if parts != {"cells"} and not arguments.dolfinx:
        parser.error("Give --dolfinx, or --only cells.")
    print(instructions_of(build / "convecta"))
    if "cells" in parts:
        compare_cell_jacobians(build)
    if "runs" in parts:
        for ranks in (1, 2):
            compare_runs(build, Dolfinx(arguments.dolfinx), ranks, arguments)
    if "accuracy" in parts:
        compare_accuracy(build, Dolfinx(arguments.dolfinx))


if __name__ == "__main__":
    main()
