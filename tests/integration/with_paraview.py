"""ParaView reads what we write. This needs the Debian packages python3-paraview, xvfb and xauth."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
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


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_high_order_hexahedra_have_their_nodes_in_order(run, ranks):
    found = read(run(conduction({"Discretization": {"Degree": 3}}, dim=3), ranks=ranks))
    assert (found["cells"], found["type"]) == (64, "vtkLagrangeHexahedron")
    assert found["heat"] == approx(0.5, rel=1e-6)


@pytest.mark.parametrize("dim", [2, 3])
def test_view_renders_the_field_with_no_display(run, dim):
    result = run(conduction(dim=dim), ranks=2, output=run.folder / "it's $(here)")
    run.program("view", result.folder, "--png", "a b.png")
    picture = np.array(Image.open(run.folder / "a b.png").convert("RGB"), int)
    row = picture[picture.shape[0] // 2]
    green = row[np.ptp(row, axis=1) > 20, 1]
    assert len(green) > 200 and abs(np.corrcoef(green, range(len(green)))[0, 1]) > 0.9
    assert "It has temperature" in run.program("view", result.folder, "--png", "a.png", "--field", "speed",
                                               status=2).stderr
