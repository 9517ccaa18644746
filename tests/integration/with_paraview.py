"""ParaView reads what we write. This needs the Debian package python3-paraview."""

import json
import shutil
import subprocess

import pytest
from pytest import approx

from harness import CAVITY, ENVIRONMENT
from small_cases import conduction

pytestmark = pytest.mark.skipif(not shutil.which("pvpython"), reason="ParaView is not installed")

READER = """
import json, sys
from paraview import servermanager, simple
source = simple.OpenDataFile(sys.argv[1])
data = servermanager.Fetch(source)
integrals = servermanager.Fetch(simple.IntegrateVariables(source))
print(json.dumps({
    "ranges": {name: array.GetRange(-1 if array.GetNumberOfComponents() > 1 else 0)
               for name, array in source.PointData.items()},
    "cells": data.GetNumberOfCells(), "type": data.GetCell(0).GetClassName(),
    "heat": integrals.GetPointData().GetArray("temperature").GetValue(0)}))
"""


def read(result):
    script = result.folder / "reader.py"
    script.write_text(READER)
    output = subprocess.run(["pvpython", script, result.folder / "solution.pvd"], check=True,
                            env=ENVIRONMENT, text=True, capture_output=True).stdout
    return json.loads(output.splitlines()[-1])


def test_the_cavity_from_two_ranks(run):
    found = read(run(CAVITY, ranks=2, settings={"Output/Quantities": "Viscosity, shear rate",
                                                "Output/Expressions/doubled": "2*temperature"}))
    assert (found["cells"], found["type"]) == (256, "vtkLagrangeQuadrilateral")
    assert found["ranges"]["temperature"] == approx([0, 1], abs=1e-6)
    assert found["ranges"]["doubled"] == approx([0, 2], abs=1e-6)
    assert found["ranges"]["viscosity"] == approx([0.71, 0.71])
    assert found["ranges"]["velocity"][1] == approx(220.6, rel=0.01)
    assert "shear_rate" in found["ranges"]


def test_high_order_hexahedra_have_their_nodes_in_order(run):
    found = read(run(conduction({"Discretization": {"Degree": 3}}, dim=3), ranks=2))
    assert (found["cells"], found["type"]) == (64, "vtkLagrangeHexahedron")
    assert found["heat"] == approx(0.5, rel=1e-6)
