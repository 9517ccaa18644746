#!/usr/bin/python3
"""Measures what 100,000 tracers add to a transient flow with as many unknowns. Use a quiet machine."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

from measuring import ROOT, instructions_of, measure, medians

# The lid's speed takes it past a cell in about one step of each case.
CASES = {"2D": ("2", "105, 105", "(4*x*(1 - x))^2, 0", 0.01),
         "3D": ("3", "15, 15, 15", "(16*x*(1 - x)*z*(1 - z))^2, 0, 0", 0.07)}
CAVITY = ["Physics/Incompressible flow/Inertia=true", "Materials/fluid/Density=1",
          "Materials/fluid/Viscosity=0.01",
          "Boundary conditions/no slip/Boundaries=all", "Boundary conditions/velocity/Boundaries=top"]
TRACERS = ["Postprocess/tracers/Count=100000"]
VARIANTS: list[list[str]] = [[], TRACERS, [*TRACERS, "Postprocess/tracers/Integrals=shear_rate"]]
N_STEPS = 50


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    program = parser.parse_args().build.resolve() / "convecta"
    print(instructions_of(program))
    with tempfile.NamedTemporaryFile(suffix=".prm") as empty:
        for name, (dimension, cells, lid, step) in CASES.items():
            flow = [*CAVITY, f"Dimension={dimension}", f"Mesh/Cells={cells}", f"Time/Step={step}",
                    f"Time/End={N_STEPS * step}", f"Boundary conditions/velocity/Value={lid}"]
            for ranks in (1, 2):
                plain, *others = medians(1, *(
                    partial(measure, program, empty.name, *(f"--set={entry}" for entry in flow + more),
                            ranks=ranks)
                    for more in VARIANTS))
                print(f"{name}, {plain.unknowns():.0f} unknowns, {ranks} rank(s), {plain.seconds:.1f} s: "
                      f"{others[0].seconds / plain.seconds - 1:+.0%} with tracers, "
                      f"{others[1].seconds / plain.seconds - 1:+.0%} with an integral too", flush=True)


if __name__ == "__main__":
    main()
