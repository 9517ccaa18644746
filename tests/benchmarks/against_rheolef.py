#!/usr/bin/python3
"""Times Convecta and Rheolef to equal accuracy, on an Oldroyd-B and a Bingham flow. Use a quiet machine.

To a rough accuracy, both codes have settings that are tuned to the case. To a fine one, which takes Rheolef
10 s or more, Rheolef is tuned and Convecta has its defaults.

It needs the Debian packages rheolef, librheolef-dev and gmsh. Rheolef's times leave out compiling and
meshing.
"""

import argparse
import re
import shlex
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from measuring import HERE, ROOT, instructions_of, measure

CYLINDER = ROOT / "prm-files/viscoelastic/oldroyd-cylinder.prm"
CAVITY = ROOT / "prm-files/flow/bingham-cavity.prm"
ROUGH, FINE_CYLINDER, FINE_CAVITY = 1e-3, 1e-5, 2e-5
# Hulsen, Fattal and Kupferman (2005), at Wi = 0.6.
CYLINDER_REFERENCE = {"drag": 117.775}
# Extrapolated from Convecta's finest meshes of degrees 2 and 3. Rheolef's are within 1.2e-5 of them.
CAVITY_REFERENCE = {"centre": -0.189100, "vortex": 0.078068}
# The error scatters with the place of the plug's edge in its cells, so the rungs are close.
CAVITY_CELLS = (8, *range(12, 25), 28, 32)


@dataclass
class Rung:
    name: str
    command: Sequence[object]


def output_of(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True)


def compile_peer(name: str, folder: Path) -> Path:
    includes, libraries = (shlex.split(output_of("rheolef-config", f"--{part}"))
                           for part in ("includes", "libs"))
    output_of("g++", *includes, "-O3", "-DNDEBUG", "-w", HERE / f"peers/{name}.cc", "-o", folder / name,
              *libraries, "-g0")
    return folder / name


def cylinder_mesh(density: float, degree: int, folder: Path) -> Path:
    """Convecta's coarse mesh with `density` times as many cells along each line, and curved cells."""
    def scale(line: re.Match[str]) -> str:
        cells = round((int(line[2]) - 1) * density)
        return f"{line[1]}{cells + 1} Using Progression {float(line[3] or 1)**(1 / density)};"

    blocks, cells, mesh = (folder / name for name in ("blocks.geo", "cells.msh", "cylinder.geo"))
    blocks.write_text(re.sub(r"(Transfinite Curve\{.*\} = )(\d+)(?: Using Progression ([\d.]+))?;", scale,
                             CYLINDER.with_name("confined-cylinder.geo").read_text()))
    output_of("gmsh", "-2", "-order", degree, "-format", "msh2", blocks, "-o", cells)
    mesh.write_text(output_of("msh2geo", cells))
    return mesh


def rheolef_cylinder(folder: Path, densities: Iterable[float], tolerance: float) -> Iterator[Rung]:
    program = compile_peer("cylinder_rheolef", folder)
    degree, weissenberg = 4, 0.6
    for density in densities:
        yield Rung(f"degree {degree}, density {density}",
                   [program, cylinder_mesh(density, degree, folder), degree, weissenberg, tolerance])


def rheolef_cavity(folder: Path, all_cells: Iterable[int], tolerance: float) -> Iterator[Rung]:
    program = compile_peer("bingham_rheolef", folder)
    degree, augmentation = 3, 4
    mesh = folder / "square.geo"
    for cells in all_cells:
        mesh.write_text(output_of("mkgeo_grid", "-t", cells))
        yield Rung(f"degree {degree}, {cells} cells a side",
                   [program, mesh, degree, augmentation, tolerance])


def convecta_cylinder(program: Sequence[object], meshes: Iterable[tuple[int, int]],
                      *entries: str) -> Iterator[Rung]:
    for degree, refinements in meshes:
        yield Rung(f"degree {degree}, {refinements} refinements",
                   [*program, CYLINDER, f"--set=Discretization/Degree={degree}",
                    f"--set=Mesh/Global refinements={refinements}", *(f"--set={entry}" for entry in entries)])


def convecta_cavity(program: Sequence[object], degree: int, meshes: Iterable[tuple[int, int]],
                    *settings: str) -> Iterator[Rung]:
    """With the grading of the peer's mesh. Each mesh is its cells a side, and its coarser levels."""
    for cells, refinements in meshes:
        coarse = cells // 2**refinements
        entries = [f"Discretization/Degree={degree}", f"Mesh/Cells={coarse}, {coarse}",
                   f"Mesh/Global refinements={refinements}",
                   "Mesh/Transform=x/2 + (1 - cos(pi*x))/4, y/2 + (1 - cos(pi*y))/4",
                   "Postprocess/centre/Model=point value", "Postprocess/centre/Expression=velocity_x",
                   "Postprocess/centre/Point=0.5, 0.5", *settings]
        yield Rung(f"degree {degree}, {cells} cells a side",
                   [*program, CAVITY, *(f"--set={entry}" for entry in entries)])


@dataclass
class Contest:
    case: str
    reference: dict[str, float]
    target: float
    ours: Iterable[Rung]
    theirs: Iterable[Rung]


def rough_contests(program: Sequence[object], folder: Path) -> Iterator[Contest]:
    # The peer's formulation, and like it a loose tolerance and no continuation.
    tuned = ["Physics/Viscoelasticity/Formulation=stress", "Physics/Viscoelasticity/Momentum form=mixed",
             "Solver/Continuation/Start=0.6", "Solver/Tolerance=1e-2"]
    # Densities 0.5 and 0.6 meet the target only where the errors of mesh and iteration cancel.
    yield Contest("cylinder", CYLINDER_REFERENCE, ROUGH,
                  convecta_cylinder(program, ((3, 0), (4, 0), (5, 0), (4, 1)), *tuned),
                  rheolef_cylinder(folder, (0.34, 0.67, 0.75, 1, 1.34, 2), 3e-2))
    yield Contest("cavity", CAVITY_REFERENCE, ROUGH,
                  convecta_cavity(program, 2, [(n, 1 - n % 2) for n in CAVITY_CELLS],
                                  "Solver/Tolerance=1e-3"),
                  rheolef_cavity(folder, CAVITY_CELLS, 1e-4))


def fine_contests(program: Sequence[object], folder: Path) -> Iterator[Contest]:
    yield Contest("cylinder", CYLINDER_REFERENCE, FINE_CYLINDER, convecta_cylinder(program, ((4, 1), (4, 2))),
                  rheolef_cylinder(folder, (2, 2.34, 2.67), 1e-3))
    yield Contest("cavity", CAVITY_REFERENCE, FINE_CAVITY, convecta_cavity(program, 3, ((64, 3), (96, 3))),
                  rheolef_cavity(folder, (64, 80, 96), 3e-6))


def climb(code: str, ladder: Iterable[Rung], contest: Contest, repeats: int) -> float | None:
    """The time of the first rung from which all errors stay under the target."""
    seconds = None
    for rung in ladder:
        run = min((measure(*rung.command) for _ in range(repeats)), key=lambda run: run.seconds)
        errors = [run.find(rf"(?m)^ *{result} +(\S+)") / value - 1
                  for result, value in contest.reference.items()]
        unknowns = run.find(r"(\d+) unknowns")
        print(f"{code:9}{rung.name:28}{unknowns:9.0f}{run.seconds:9.2f}"
              + "".join(f"{error:14.1e}" for error in errors), flush=True)
        if not all(abs(error) < contest.target for error in errors):
            seconds = None
        elif seconds is None:
            seconds = run.seconds
    return seconds


def compare(contest: Contest, repeats: int) -> None:
    print(f"{contest.case:37}{'unknowns':>9}{'seconds':>9}"
          + "".join(f"{result + ' error':>14}" for result in contest.reference), flush=True)
    theirs = climb("Rheolef", contest.theirs, contest, repeats)
    ours = climb("Convecta", contest.ours, contest, repeats)
    if ours is None or theirs is None:
        print(f"{'Convecta' if ours is None else 'Rheolef'} ends above the target of {contest.target:g}\n")
    else:
        print(f"Time to {contest.target:g}: {ours:.2f} s against Rheolef's {theirs:.2f} s, "
              f"{ours / theirs:.2f}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--case", choices=("cylinder", "cavity"), help="run only this one")
    parser.add_argument("--accuracy", choices=("rough", "fine"), help="run only this one")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest run counts")
    parser.add_argument("--set", action="append", default=[], metavar="ENTRY=VALUE", help="for Convecta")
    arguments = parser.parse_args()
    convecta = arguments.build.resolve() / "convecta"
    program = [convecta, "--no-checks", *(f"--set={entry}" for entry in arguments.set)]
    print(instructions_of(convecta))
    with tempfile.TemporaryDirectory() as folder:
        for accuracy, contests in (("rough", rough_contests), ("fine", fine_contests)):
            for contest in contests(program, Path(folder)):
                if arguments.accuracy in (None, accuracy) and arguments.case in (None, contest.case):
                    compare(contest, arguments.repeats)


if __name__ == "__main__":
    main()
