#!/usr/bin/python3
"""Measures the iterative solver in 3D: against the direct one, with size, and with ranks.

Use a quiet machine with 16 GB.
"""

import argparse
import subprocess
from collections.abc import Callable
from pathlib import Path

from measuring import ROOT, Measurement, measure

CUBE = ROOT / "prm-files/convection/heated-cube.prm"
LARGE = "Mesh/Global refinements=3"


class Bench:
    def __init__(self, build: Path, repeats: int):
        self.build, self.repeats = build, repeats
        self.runs: dict[tuple[object, ...], Measurement] = {}

    def run(self, name: str, case: Path, *entries: str, ranks: int = 1, is_timed: bool = True) -> Measurement:
        key = (case, entries, ranks)
        if key not in self.runs:
            command = [self.build / "convecta", case, "--no-checks", "--set=Solver/Preconditioner=sweep",
                       *(f"--set={entry}" for entry in entries)]
            run = self.runs[key] = min(
                (measure(*command, ranks=ranks) for _ in range(self.repeats if is_timed else 1)),
                key=lambda run: run.seconds)
            print(f"{name:24}{run.unknowns():9.0f} unknowns {run.seconds:6.1f} s "
                  f"{run.bytes_each():6.0f} B each   iterations {run.iterations()}   "
                  + ", ".join(f"{result} {value}" for result, value in run.results().items()), flush=True)
        return self.runs[key]


def direct(bench: Bench) -> None:
    ours = bench.run("cube", CUBE)
    other = bench.run("cube, direct", CUBE, "Solver/Linear solver=direct")
    print(f"  The iterative solver is {other.seconds / ours.seconds:.1f} times as fast")


def size(bench: Bench) -> None:
    small, large = bench.run("cube", CUBE), bench.run("large cube", CUBE, LARGE)
    print(large.growth_from(small))
    bench.run("large cube, Ra = 1e5", CUBE, LARGE, "Ra=1e5", ranks=2, is_timed=False)


def ranks(bench: Bench) -> None:
    one = bench.run("large cube", CUBE, LARGE)
    two = bench.run("large cube, 2 ranks", CUBE, LARGE, ranks=2)
    print(f"  Two ranks are {one.seconds / two.seconds:.2f} times as fast")
    for count in (4, 8):
        bench.run(f"large cube, {count} ranks", CUBE, LARGE, ranks=count, is_timed=False)


def others(bench: Bench) -> None:
    bench.run("Carreau cube, 2 ranks", ROOT / "prm-files/flow/carreau-cube.prm", LARGE, ranks=2,
              is_timed=False)
    bench.run("conduction, 2 ranks", ROOT / "prm-files/conduction/heated-block.prm",
              LARGE, ranks=2, is_timed=False)


def products(bench: Bench) -> None:
    subprocess.run(["cmake", "--build", bench.build, "--target", "products"], check=True,
                   stdout=subprocess.DEVNULL)
    for degree, cells in ((2, 28), (4, 12)):
        output = measure(bench.build / "products", CUBE, f"--set=Discretization/Degree={degree}",
                         f"--set=Mesh/Cells={cells}, {cells}, {cells}",
                         "--set=Mesh/Global refinements=0").output
        found = {name: float(value) for name, value in map(str.split, output.splitlines())}
        print(f"Products of degree {degree}, {found['unknowns']:.0f} unknowns; memory gives "
              f"{found['bandwidth'] / 1e9:.1f} GB/s")
        for kind, name in (("free", "matrix-free"), ("matrix", "assembled")):
            seconds, size = found[f"{kind}_seconds"], found[f"{kind}_bytes"]
            print(f"  {name:12}{1e3 * seconds:7.1f} ms {size / found['unknowns']:7.0f} B for an unknown, "
                  f"{size / seconds / found['bandwidth']:.0%} of the bandwidth")
        print(f"  The matrix-free one is {found['matrix_seconds'] / found['free_seconds']:.1f} times as fast")


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        part.__name__: part for part in (direct, size, ranks, others, products)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--only", action="append", choices=parts)
    parser.add_argument("--repeats", type=int, default=2, help="the fastest run counts in a ratio")
    arguments = parser.parse_args()
    bench = Bench(arguments.build.resolve(), arguments.repeats)
    for name in arguments.only or parts:
        parts[name](bench)


if __name__ == "__main__":
    main()
