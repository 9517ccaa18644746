"""The turbulence models, against simulation, correlation and quadrature."""

from math import exp, log, sqrt, tanh

import pytest
from pytest import approx
from scipy.integrate import quad

from harness import CASES, model, on
from small_cases import channel

CHANNEL = CASES / "turbulence/channel.prm"
MODELS = ["spalart allmaras", "k omega sst"]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("case, settings", [("channel", {}), ("channel", {"Re_tau": 2000}),
                                            ("heated-pipe", {})])
def test_developed_flow(run, name, case, settings):
    result = run(CASES / f"turbulence/{case}.prm", settings=settings | {"Physics/Turbulence/Model": name},
                 ranks=2)
    assert ": ok" in result.out


def test_the_mixing_length_matches_quadrature(run):
    Re = 392.24

    def slope(y):
        stress = 1 - y
        length = 0.1 * tanh(0.41 * y / 0.1) * (1 - exp(-y * Re * sqrt(stress) / 26))
        return 2 * stress / (1 / Re + sqrt(1 / Re**2 + 4 * length**2 * stress))
    result = run(CHANNEL, "--no-checks", settings={"Physics/Turbulence/Model": "mixing length",
                                                   "Physics/Turbulence/Longest length": 0.1})
    assert result["U_bulk"] == approx(quad(lambda y: (1 - y) * slope(y), 0, 1, points=[0.01, 0.1])[0],
                                      rel=1e-5)


@pytest.mark.parametrize("name", MODELS)
def test_three_dimensions_and_other_units_give_the_same(run, name):
    chosen = {"Physics/Turbulence/Model": name, "Discretization/Degree": 2}
    other = run(CHANNEL, "--no-checks", ranks=2, settings=chosen | {
        "Dimension": 3, "Mesh/Cells": "1, 40, 1",
        "Mesh/Transform": "x/100, sinh(stretch*y)/sinh(stretch)/100, z/100",
        "Materials/fluid/Density": 1000, "Materials/fluid/Viscosity": "1000*0.5*0.01/Re_tau",
        "Physics/Incompressible flow/Body force": "1000*0.25/0.01, 0, 0",
        "Boundary conditions/symmetry/Boundaries": "top, back, front"})
    assert other["U_bulk"] / 0.5 == approx(run(CHANNEL, "--no-checks", settings=chosen)["U_bulk"], rel=1e-6)


@pytest.mark.parametrize("name", ["mixing length", *MODELS])
def test_couette_flow_is_antisymmetric(run, name):
    result = run(channel({
        "Mesh": {"Cells": "1, 48",
                 "Transform": "x, 0.5 + tanh(7*(y - 0.5))/(2*tanh(3.5))"}, "Discretization": {"Degree": 3},
        "Physics": {"Turbulence": model(name)}, "Materials": {"fluid": {"Viscosity": 1e-4, "Density": 1}},
        "Boundary conditions": {"walls": {"Boundaries": "bottom"}, "ends": on("left, right", "periodic"),
                                "lid": on("top", "velocity", Value="1, 0", Wall="true")},
        "Postprocess": {"u": model("mean", Expression="velocity_x"),
                        "drag": on("bottom", "force", Direction="1, 0")}}))
    assert result["u"] == approx(0.5, rel=1e-7) and 4e-4 < result["drag"] < 8e-4


@pytest.mark.parametrize("name", [MODELS[0], pytest.param(MODELS[1], marks=pytest.mark.full)])
def test_flow_from_an_inlet_develops(run, name):
    """Far downstream, the friction is that of Dean's correlation."""
    result = run(channel({
        "Mesh": {"Cells": "24, 24", "Transform": "150*x^2, sinh(6*y)/sinh(6)"},
        "Physics": {"Incompressible flow": {"SUPG": "true"}, "Turbulence": model(name, SUPG="true")},
        "Materials": {"fluid": {"Viscosity": 1 / 7000, "Density": 1}},
        "Boundary conditions": {"walls": None,
                                "in": on("left", "velocity", Value="tanh(30*y)*30/log(cosh(30)), 0"),
                                "eddies": on("left", "turbulent inflow",
                                             Fluctuation="0.05*tanh(30*y) + 1e-6", Length_scale=0.1),
                                "wall": on("bottom", "no slip"), "middle": on("top", "symmetry"),
                                "out": on("right", "outflow")},
        "Postprocess": {"shear": model("point value", Point="130, 0",
                                       Expression="viscosity*grad_velocity_xy")}}), ranks=2)
    assert 2 * result["shear"] == approx(0.073 * exp(-log(14000) / 4), rel=0.08)


def test_a_model_without_walls_is_refused(run):
    assert '"wall_potential"' in run(CHANNEL, settings={"Boundary conditions/no slip/Model": "slip"},
                                     status=2).err
