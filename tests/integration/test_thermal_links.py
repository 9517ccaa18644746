"""Contact resistance and bulk nodes, against closed forms."""

from math import exp, log, pi

import pytest
from pytest import approx

from harness import at, error, merged, model, on
from small_cases import conduction

HALVES = {"Mesh": {"Regions": {"near": "x < 0.5", "far": "x > 0.5"},
                   "Boundaries": {"joint": "abs(x - 0.5) < 1e-9"}},
          "Physics": {"Contact resistance": {"Around": "far", "Resistance": 3}}}


@pytest.mark.parametrize("dim, ranks, linear", [(2, 1, "direct"), (2, 3, "iterative"), (3, 2, "direct")])
def test_a_joint_on_adapted_meshes(run, dim, ranks, linear):
    """The jump varies along the joint, whose ends lie on walls with a given temperature."""
    exact = "x*(1 + y) + (x > 0.5 ? 3*(1 + y) : 0)"
    result = run(conduction(merged(HALVES, {
        "Mesh": {"Cells": ", ".join("422"[:dim]), "Boundaries": {"near side": "x < 0.5 && y < 1e-9",
                                                                 "far side": "x > 0.5 && y < 1e-9"}},
        "Boundary conditions": {"hot": {"Value": "4*(1 + y)"}, "near": on("near side", "temperature",
                                                                          Value="x"),
                                "far": on("far side", "temperature", Value="x + 3"),
                                "top": on("top", "heat flux", Value="x + (x > 0.5 ? 3 : 0)")},
        "Solver": {"Linear solver": linear},
        "Adaptivity": {"Cycles": 3,
                       "Indicators": {"expression": {"Expression": "exp(-20*((x - 0.4)^2 + (y - 0.3)^2))"}}},
        "Postprocess": {"T": error("temperature", exact), "Q": on("joint", "heat flow", Regions="far"),
                        "all": on("left, right, bottom, top", "heat flow")}}), dim), ranks=ranks)
    assert len({row["unknowns"] for row in result.rows}) == 3
    for row in result.rows:
        assert [row["T"], row["Q"], row["all"]] == approx([0, 1.5, 0], abs=1e-8)


def test_a_rod_that_only_its_contacts_cool(run):
    """A heated core within two sleeves, each with its own resistance."""
    result = run(conduction({
        "Dimension": "axisymmetric", "Discretization": {"Degree": 5},
        "Mesh": {"Cells": "8, 1", "Regions": {"core": "x < 0.25", "jacket": "x > 0.5"}},
        "Physics": {"Heat transfer": {"Heat source": "x < 0.25 ? 16/pi : 0"},
                    "inner": model("contact resistance", Around="core", Resistance=2),
                    "outer": model("contact resistance", Around="jacket", Resistance=5)},
        "Boundary conditions": {"cold": None, "hot": {"Value": 0}},
        "Postprocess": {"T": at("0, 0.5", "temperature")}}), ranks=2)
    assert result["T"] == approx((0.5 + log(4) + 2 / 0.25 + 5 / 0.5) / (2 * pi), rel=1e-8)
    assert result["nonlinear_iterations"] == 1


@pytest.mark.parametrize("entries, message", [
    ({"Around": "all"}, "one side"), ({"Around": "near, far"}, "touch no other"), ({"Regions": "near"},
                                                                                   "both sides")])
def test_a_faulty_joint_is_named(run, entries, message):
    case = conduction(merged(HALVES, {"Physics": {"Contact resistance": entries}}))
    assert message in run(case, status=2).err


@pytest.mark.parametrize("dimension, dim, area, linear",
                         [(2, 2, 1, "direct"), ("axisymmetric", 2, pi, "direct"), (3, 3, 1, "iterative")])
def test_a_stirred_tank_with_a_heater_and_a_through_flow(run, dimension, dim, area, linear):
    result = run(conduction({
        "Dimension": dimension, "Solver": {"Linear solver": linear},
        "Boundary conditions": {"cold": {"Boundaries": "bottom"}, "hot": None,
                                "tank": on("top", "bulk node", Coefficient=4,
                                           Heat_source="7 + 2*(1 - tank_temperature)")},
        "Postprocess": {"T": on("top", "mean", Expression="tank_temperature")}}, dim), ranks=2)
    assert result["T"] == approx(9 / (2 + area / (1 + 1 / 4)), rel=1e-9)


def test_a_tank_cools_through_a_wall_without_capacity(run):
    result = run(conduction({
        "Materials": {"solid": {"Density": 0, "Specific heat": 1}},
        "Boundary conditions": {"hot": None, "tank": on("right", "bulk node", Coefficient=1,
                                                        Heat_capacity=2)},
        "Initial conditions": {"temperature": "1.5*x", "tank temperature": 3}, "Time": {"End": 2,
                                                                                        "Step": 0.02},
        "Postprocess": {"T": on("right", "mean", Expression="tank_temperature")}}), ranks=2)
    assert result["T"] == approx(3 * exp(-2 / 4), rel=1e-4)
