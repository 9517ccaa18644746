#!/usr/bin/python3
"""Measures the iterative solver on the flows of tests/fixtures/scale. Use a quiet machine with 16 GB.

All parts together take about an hour on 2 cores.
"""

import argparse
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from lid_cube import LEAST_U
from measuring import ROOT, Measurement, measure

SCALE = ROOT / "tests/fixtures/scale"
CYLINDER = ROOT / "prm-files/viscoelastic/oldroyd-cylinder.prm"
ITERATIVE, DIRECT = "Solver/Linear solver=iterative", "Solver/Linear solver=direct"

# Each flow with its constants, and the entries of a mesh that the direct solver can take too.
FLOWS: list[tuple[Path, list[str], list[str]]] = [
    (SCALE / "lid-cube.prm", [], ["Mesh/Global refinements=1"]),
    *((SCALE / "bingham-cube.prm", [f"Bn={number}"], ["Adaptivity/Cycles=1"]) for number in (2, 10)),
    *((SCALE / "ptt-cube.prm", [f"Wi={number}"], ["Mesh/Global refinements=1"]) for number in (1, 5)),
    (SCALE / "sinkers.prm", ["ratio=1e6"], []), (SCALE / "pipe-bend.prm", [], []),
    (SCALE / "heat-sink.prm", [], []), (CYLINDER, ["Wi=0.7"], [])]
ON_MANY_RANKS: list[tuple[str, list[str]]] = [
    ("lid-cube", []), ("ptt-cube", ["Wi=5"]), ("bingham-cube", ["Bn=2"])]


def difference(run: Measurement, other: Measurement) -> float:
    return max(abs(value / other.results()[name] - 1) for name, value in run.results().items())


class Bench:
    def __init__(self, arguments: argparse.Namespace):
        self.program, self.release = arguments.build.resolve() / "convecta", arguments.release

    def run(self, case: Path, *entries: str, ranks: int = 1, program: Path | None = None,
            launcher_options: tuple[str, ...] = ()) -> Measurement:
        run = measure(program or self.program, case, "--no-checks", "--set=Output/Format=none",
                      *(f"--set={entry}" for entry in entries), ranks=ranks,
                      launcher_options=launcher_options)
        if ITERATIVE in entries and "factorized" in run.output:
            raise SystemExit(f"The direct solver has helped with {case.name}.")
        name = " ".join([case.stem, *(entry.split("/")[-1] for entry in entries if entry != ITERATIVE)])
        print(f"{name}, {ranks} rank(s): {run.unknowns():.0f} unknowns, {run.seconds:.1f} s, "
              f"{run.bytes_each():.0f} B each, GMRES {run.iterations()}", flush=True)
        return run


def counts(bench: Bench) -> None:
    for case, constants, _ in FLOWS:
        print(f"  at most {max(bench.run(case, *constants, ITERATIVE).iterations())} iterations")


def agreement(bench: Bench) -> None:
    for case, constants, mesh in FLOWS:
        runs = [bench.run(case, *constants, *mesh, solver) for solver in (ITERATIVE, DIRECT)]
        print(f"  the results differ by {difference(*runs):.0e}")


def release(bench: Bench) -> None:
    if bench.release is None:
        return print("No --release is given.")
    ours, other = (bench.run(SCALE / "lid-cube.prm", program=program)
                   for program in (bench.program, bench.release.resolve()))
    print(f"  {ours.seconds / other.seconds:.2f} of the time; the least u is off by "
          f"{ours.results()['u_min'] / LEAST_U - 1:.1e}")


def size(bench: Bench) -> None:
    """The larger mesh has one more global refinement."""
    for case, entries in (("bingham-cube", ["Bn=10", "Mesh/Cells=9, 9, 9", "Adaptivity/Cycles=1",
                                            "Adaptivity/Maximum unknowns=2000000"]),
                          *(("ptt-cube", [f"Wi={number}", "Mesh/Cells=6, 6, 6"]) for number in (1, 5))):
        small, large = (bench.run(SCALE / f"{case}.prm", *entries, f"Mesh/Global refinements={level}",
                                  ITERATIVE)
                        for level in (1, 2))
        print(large.growth_from(small))


def ranks(bench: Bench) -> None:
    for case, entries in ON_MANY_RANKS:
        one, *others = (bench.run(SCALE / f"{case}.prm", *entries, ITERATIVE, ranks=count)
                        for count in (1, 8, 32))
        for run in others:
            print(f"  {sum(run.iterations()) / sum(one.iterations()):.2f} of one rank's iterations; "
                  f"the results differ by {difference(run, one):.0e}")


def speed(bench: Bench) -> None:
    for case, entries in ON_MANY_RANKS:
        seconds = [bench.run(SCALE / f"{case}.prm", *entries, ranks=count).seconds for count in (1, 2, 1, 2)]
        print(f"  two ranks are {min(seconds[::2]) / min(seconds[1::2]):.2f} times as fast")


def messages(bench: Bench) -> None:
    """Open MPI counts what each rank sends. Each has a cube of 512 cells."""
    for count, cells in ((4, "2, 2, 1"), (8, "2, 2, 2"), (16, "4, 2, 2"), (32, "4, 4, 2")):
        with tempfile.TemporaryDirectory() as folder:
            run = bench.run(
                SCALE / "lid-cube.prm", "Re=100", f"Mesh/Cells={cells}", "Mesh/Global refinements=3",
                ITERATIVE,
                "Solver/Preconditioner=coupled multigrid", "Solver/Coarse levels first=false", ranks=count,
                launcher_options=("--mca", "pml", "ob1,monitoring", "--mca", "pml_monitoring_enable", "2",
                                  "--mca",
                                  "pml_monitoring_enable_output", "3", "--mca", "pml_monitoring_filename",
                                  f"{folder}/sent"))
            reports = [file.read_text() for file in Path(folder).glob("sent.*")]
        for mark, name in (("E", "to single ranks"), ("I", "within collective calls")):
            sent = [re.findall(rf"(?m)^{mark}\s+\d+\s+\d+\s+(\d+) bytes\s+(\d+) msgs", text)
                    for text in reports]
            rows = [(len(lines), sum(int(n) for _, n in lines), sum(int(size) for size, _ in lines) / 1e6)
                    for lines in sent]
            print(f"  {name}, in {sum(run.iterations())} iterations: " + ", ".join(
                f"{sum(column) / count:.5g} {unit} (most {max(column):.5g})"
                for column, unit in zip(zip(*rows), ("partners", "messages", "MB"))))


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        part.__name__: part for part in (counts, agreement, release, size, ranks, speed, messages)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--release", type=Path, help="an earlier program, to time the lid cube against")
    parser.add_argument("--only", action="append", choices=parts)
    arguments = parser.parse_args()
    for name in arguments.only or parts:
        parts[name](Bench(arguments))


if __name__ == "__main__":
    main()
