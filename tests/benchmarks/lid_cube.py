#!/usr/bin/python3
"""The time to 1 % in the lid cube's least u, in Convecta, DOLFINx and OpenFOAM. Use a quiet machine.

The peers come from
    micromamba create --prefix FOLDER --channel conda-forge fenics-dolfinx    (or openfoam)
All solve half of the cube, on one rank.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from measuring import HERE, ROOT, Measurement, environment_of, measure, medians

LEAST_U, HEIGHT = -0.2803833, 0.12419  # Albensoeder and Kuhlmann (2005)
ACCURACY = 0.01


@dataclass
class Foam:
    """SIMPLEC with central differences and multigrid, on cells that shrink toward the walls."""

    cells: int
    grading: float = 4
    relaxation: float = 0.95
    convection: str = "linear"

    def files(self, steps: int) -> dict[str, str]:
        n, both = self.cells, f"((0.5 0.5 {self.grading}) (0.5 0.5 {1 / self.grading}))"
        corners = " ".join(f"({x} {y} {z})" for z in (0, 0.5) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
        middle = "middle { type symmetryPlane; }"
        return {
            "system/blockMeshDict": f"""vertices ({corners});
                blocks (hex (0 1 2 3 4 5 6 7) ({n} {n} {n // 2})
                        simpleGrading ({both} {both} {self.grading}));
                boundary (lid {{ type wall; faces ((3 7 6 2)); }}
                          middle {{ type symmetryPlane; faces ((4 5 6 7)); }}
                          walls {{ type wall; faces ((0 4 7 3) (2 6 5 1) (1 5 4 0) (0 3 2 1)); }});""",
            "system/controlDict": f"""startFrom startTime; startTime 0; stopAt endTime; endTime {steps};
                deltaT 1; writeControl timeStep; writeInterval 1000000;
                functions {{ probe {{ type probes; libs (sampling); fields (U); interpolationScheme cellPoint;
                                      probeLocations ((0.5 {HEIGHT} 0.49999)); }} }}""",
            "system/fvSchemes": f"""ddtSchemes {{ default steadyState; }}
                gradSchemes {{ default Gauss linear; }}
                divSchemes {{ default Gauss linear; div(phi,U) bounded Gauss {self.convection}; }}
                laplacianSchemes {{ default Gauss linear orthogonal; }}
                snGradSchemes {{ default orthogonal; }}
                interpolationSchemes {{ default linear; }}""",
            "system/fvSolution": f"""solvers {{
                  p {{ solver GAMG; smoother DIC; tolerance 0; relTol 0.3; maxIter 3; }}
                  U {{ solver PBiCGStab; preconditioner DILU; tolerance 0; relTol 0.1; maxIter 5; }} }}
                SIMPLE {{ consistent yes; pRefCell 0; pRefValue 0; }}
                relaxationFactors {{ equations {{ U {self.relaxation}; }} }}""",
            "constant/transportProperties": "transportModel Newtonian; nu 0.001;",
            "constant/turbulenceProperties": "simulationType laminar;",
            "0/U": f"""dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0); boundaryField {{ {middle}
                lid {{ type fixedValue; value uniform (1 0 0); }} walls {{ type noSlip; }} }}""",
            "0/p": f"""dimensions [0 2 -2 0 0 0 0]; internalField uniform 0;
                boundaryField {{ {middle} "(lid|walls)" {{ type zeroGradient; }} }}"""}

    def run(self, environment: dict[str, str], steps: int) -> tuple[Measurement, list[float]]:
        """The meshing is not timed. It returns the error after each step too."""
        with tempfile.TemporaryDirectory() as name:
            for file, text in self.files(steps).items():
                path = Path(name) / file
                path.parent.mkdir(exist_ok=True)
                kind = {"0/U": "volVectorField", "0/p": "volScalarField"}.get(file, "dictionary")
                head = f"FoamFile {{ version 2; format ascii; class {kind}; object {path.name}; }}"
                path.write_text(f"{head}\n{text}\n")
            subprocess.run(["blockMesh", "-case", name], env=environment, check=True, capture_output=True)
            run = measure("simpleFoam", "-case", name, environment=environment)
            lines = (Path(name) / "postProcessing/probe/0/U").read_text().splitlines()
        return run, [float(line.split("(")[1].split()[0]) / LEAST_U - 1 for line in lines if line[0] != "#"]

    def report(self, environment: dict[str, str], most_steps: int = 400) -> None:
        """It is timed up to the step after which its result stays within 1 % of its last one."""
        errors = self.run(environment, most_steps)[1]
        steps = 1 + max(step for step, error in enumerate(errors, 1) if abs(error - errors[-1]) > ACCURACY)
        run = self.run(environment, steps)[0]
        print(f"OpenFOAM, {self.cells} cells across: {run.seconds:.1f} s for {steps} steps, "
              f"error {errors[-1]:.4f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dolfinx", type=Path, required=True, help="the folder of its environment")
    parser.add_argument("--openfoam", type=Path, help="the same")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    arguments = parser.parse_args()

    convecta = partial(measure, arguments.build.resolve() / "convecta",
                       ROOT / "tests/fixtures/scale/lid-cube.prm",
                       "--no-checks", "--set=Output/Format=none", "--set=Mesh/Global refinements=1")
    tuned = partial(convecta, *(f"--set=Solver/{entry}" for entry in (
        "Tolerance=1e-3", "Continuation/Constant=Re", "Continuation/Start=200", "Linear solver=iterative")))
    dolfinx = partial(measure, "python", HERE / "peers/lid_cube_dolfinx.py",
                      environment=environment_of(arguments.dolfinx))
    contenders: dict[str, Callable[[], Measurement]] = {
        "DOLFINx, 16 x 16 x 8": partial(dolfinx, "8,4,2", "16,8,2"),
        "Convecta, 16 x 16 x 8": partial(tuned, "--set=Mesh/Cells=8, 8, 4"),
        "Convecta, 16 x 16 x 8, defaults": partial(convecta, "--set=Mesh/Cells=8, 8, 4"),
        "DOLFINx, 14 x 14 x 3": partial(dolfinx, "8,3,2", "14,3,2"),
        "Convecta, 16 x 16 x 6": partial(tuned, "--set=Mesh/Cells=8, 8, 3")}
    dolfinx("8,3,2")  # This compiles its forms.
    for name, run in zip(contenders, medians(3, *contenders.values())):
        error = run.find(r"u_min +(\S+)") / LEAST_U - 1
        print(f"{name}: {run.seconds:.1f} s, {run.mebibytes:.0f} MiB, error {error:.4f}", flush=True)
    for cells in (32, 48) if arguments.openfoam else ():
        Foam(cells).report(environment_of(arguments.openfoam))


if __name__ == "__main__":
    main()
