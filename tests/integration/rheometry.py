"""Runs the commands rheometer and fit on a material."""

import re

from harness import model, prm, read_table

THIXOTROPY = {"Physics": {"Thixotropy": {}}}
KINETICS = {"Build-up": 0.1, "Breakdown": 0.5}
HOUSKA = model("houska", Yield_stress=0.3, Structural_yield_stress=1, Consistency=0.1, Index=0.7,
               Structural_consistency=0.4, Breakdown_index=0.8, Viscosity_ratio=1e9) | KINETICS
MOORE = model("moore", Zero_shear_viscosity=5, Infinite_shear_viscosity=0.5) | KINETICS
THIXOTROPIC = {"houska": (HOUSKA, 0.8, lambda s, rate: 0.3 + s + (0.1 + 0.4 * s) * rate**0.7),
               "moore": (MOORE, 1, lambda s, rate: (0.5 + 4.5 * s) * rate)}


def measure(run, material, status=0, ranks=1, case=None, **entries):
    (run.folder / "case.prm").write_text(prm((case or {}) | {
        "Materials": {"melt": material},
        "Rheometer": {key.replace("_", " "): value for key, value in entries.items()}}))
    process = run.program("rheometer", "case.prm", "--output", "curves", status=status, ranks=ranks)
    return process.stderr if status else {file.stem: read_table(file)
                                          for file in run.folder.glob("curves/*.csv")}


def shear_values(tau):
    return [tau[0, 1], tau[0, 0] - tau[1, 1], tau[1, 1] - tau[2, 2]]


def columns(row):
    return [row["stress"], row["N1"], row["N2"]]


def column(rows, name):
    return [row[name] for row in rows]


def fitted(text):
    """The value and the deviation of each constant."""
    found = re.findall(r"set (\w+) *= (\S+) +# (?:\+- (\S+))?", text)
    return {name: (float(value), float(deviation or "inf")) for name, value, deviation in found}
