"""Meshes that do not match, and constraints between points."""

import numpy as np
import pytest
from pytest import approx

from harness import CASES, merged, model, on
from small_cases import conduction

# Two rings from the radius 1 over 1.5 to 2, with n and with about 1.4 n cells in a quarter.
RINGS = """DefineConstant[n = 4];
Point(100) = {0, 0, 0};
For k In {0:1}
  For s In {0:1}
    For i In {0:3}
      Point(20*k + 4*s + i + 1) = {(1 + (k + s)/2)*Cos(i*Pi/2 + k/3), (1 + (k + s)/2)*Sin(i*Pi/2 + k/3), 0};
    EndFor
    For i In {0:3}
      Circle(20*k + 4*s + i + 1) = {20*k + 4*s + i + 1, 100, 20*k + 4*s + (i + 1) % 4 + 1};
    EndFor
  EndFor
  For i In {1:4}
    Line(20*k + 10 + i) = {20*k + i, 20*k + 4 + i};
  EndFor
  For i In {1:4}
    Curve Loop(4*k + i) = {20*k + 10 + i, 20*k + 4 + i, -(20*k + 11 + i % 4), -(20*k + i)};
    Plane Surface(4*k + i) = {4*k + i};
  EndFor
  Transfinite Curve{20*k + 1:20*k + 8} = n*(4 + k)/4 + 1;
  Transfinite Curve{20*k + 11:20*k + 14} = n/4 + 1;
EndFor
Transfinite Surface{1:8};
Recombine Surface{1:8};
Physical Surface("inner") = {1:4};
Physical Surface("outer") = {5:8};
Physical Curve("shaft") = {1:4};
Physical Curve("one") = {5:8};
Physical Curve("other") = {21:24};
Physical Curve("casing") = {25:28};
Mesh.ElementOrder = 2;
"""

BRICKS = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {1, 0, 0, 1, 1, 1};
Transfinite Curve{1:12} = 3;
Transfinite Surface{1:6};
Recombine Surface{1:6};
Transfinite Volume{1};
Transfinite Curve{13:24} = 4 Using Progression 1.2;
Transfinite Surface{7:12};
Recombine Surface{7:12};
Transfinite Volume{2};
Physical Volume("first") = {1};
Physical Volume("second") = {2};
Physical Surface("hot") = {1};
Physical Surface("first joint") = {2};
Physical Surface("second joint") = {7};
Physical Surface("cold") = {8};
"""

BLOCKS = CASES / "conduction/tied-blocks.prm"
TIE = on("one, other", "mesh tie")


def rings(run, changes, n=4):
    (run.folder / "rings.geo").write_text(RINGS)
    return merged({"Dimension": 2, "Constants": {"n": n}, "Mesh": {"File": "rings.geo"},
                   "Output": {"Format": "none"}}, changes)


def distance(square):
    return {"error": model("integral", Expression=square)}


@pytest.mark.parametrize("ranks, k2", [(1, 0.01), (2, 4), (3, 300)])
def test_tied_blocks_conduct_in_series(run, ranks, k2):
    result = run(BLOCKS, "--strict", settings={"k2": k2}, ranks=ranks)
    assert result["Q"] == approx(1 / (1 + 1 / k2), rel=1e-9)


@pytest.mark.parametrize("ranks", [1, 2])
def test_tied_bricks_conduct_in_series(run, ranks):
    (run.folder / "bricks.geo").write_text(BRICKS)
    result = run(BLOCKS, ranks=ranks, settings={"Dimension": 3, "Mesh/File": run.folder / "bricks.geo",
                                                "Postprocess/Q/Tolerance": 1e-5})
    assert result["Q"] == approx(0.8, rel=1e-5)


HARMONIC = "exp(x)*sin(y), exp(x)*cos(y)"  # It has neither divergence nor Laplacian.
MISS = "({0}_x - exp(x)*sin(y))^2 + ({0}_y - exp(x)*cos(y))^2"
EQUATIONS = {
    "conduction": ({"Heat transfer": {}}, {"Conductivity": 1}, "temperature", "exp(x)*sin(y)",
                   "(temperature - exp(x)*sin(y))^2"),
    "flow": ({"Incompressible flow": {"Inertia": "false"}}, {"Viscosity": 1}, "velocity", HARMONIC,
             MISS.format("velocity")),
    "elasticity": ({"Elasticity": {}}, {"Elasticity": model("hooke", Young_modulus=1, Poisson_ratio=0.3)},
                   "displacement", HARMONIC, MISS.format("displacement"))}


@pytest.mark.parametrize("name", EQUATIONS)
def test_a_curved_tie_keeps_the_order(run, name):
    physics, material, condition, value, square = EQUATIONS[name]
    errors = [run(rings(run, {
        "Physics": physics, "Materials": {"all": material}, "Postprocess": distance(square),
        "Boundary conditions": {"walls": on("shaft, casing", condition, Value=value), "tie": TIE}}, n),
        ranks=2)["error"]**0.5 for n in (8, 16)]
    print(">>", name, errors, np.log2(errors[0] / errors[1]))
    assert np.log2(errors[0] / errors[1]) > 2.85


def test_couette_flow_crosses_a_tie_that_turns(run):
    swirl = "(4/(x^2 + y^2) - 1)/3"
    result = run(rings(run, {
        "Physics": {"Incompressible flow": {}, "Given mesh motion": {
            "Regions": "inner", "Displacement": "x*(cos(t) - 1) - y*sin(t), x*sin(t) + y*(cos(t) - 1)"}},
        "Materials": {"oil": {"Viscosity": 1, "Density": 1}}, "Time": {"End": 0.6, "Step": 0.05},
        "Boundary conditions": {"shaft": on("shaft", "velocity", Value="-y, x"),
                                "casing": on("casing", "no slip"), "tie": TIE},
        "Postprocess": distance(f"(velocity_x + y*{swirl})^2 + (velocity_y - x*{swirl})^2") | {
            "torque": on("casing", "integral", Expression="2*wall_shear_stress")}}, 8), ranks=2)
    print(">> couette", result["error"]**0.5, result["torque"] / (16 * np.pi / 3))
    assert result["error"]**0.5 < 3e-3 and result["torque"] == approx(16 * np.pi / 3, rel=1e-2)


def test_a_polymer_carries_its_stress_through_a_tie(run):
    """In the middle of the channel, the start-up of a uniform shear has not felt the tie."""
    polymer = model("oldroyd b", Viscosity=1, Relaxation_time=0.5)
    result = run({
        "Dimension": 2, "Mesh": {"File": BLOCKS.with_suffix(".geo"),
                                 "Boundaries": {"walls": "y < 1e-9 || y > 1 - 1e-9"}},
        "Physics": {"Incompressible flow": {"Inertia": "false"}, "Viscoelasticity": {}},
        "Materials": {"melt": {"Viscosity": 1, "Polymer": polymer}},
        "Boundary conditions": {"all": on("walls, hot, cold", "velocity", Value="y, 0"),
                                "tie": on("first joint, second joint", "mesh tie")},
        "Postprocess": {"normal": model("point value", Point="1.05, 0.5", Expression="polymer_stress_xx")}},
        ranks=2)
    assert result["normal"] == approx(1, rel=1e-6)


def test_a_tie_does_not_fix_a_level(run):
    case = rings(run, {"Physics": {"Heat transfer": {}}, "Materials": {"all": {"Conductivity": 1}},
                       "Boundary conditions": {"tie": TIE}})
    assert "Nothing fixes the level" in run(case, status=2).err


def test_boundaries_that_are_apart_cannot_be_tied(run):
    case = conduction({"Boundary conditions": {"tie": on("bottom, top", "mesh tie")}})
    assert "do not lie on each other" in run(case, status=2).err


def constrained(value, points="0.25, 0.5; 0.75, 0.5"):
    return conduction({"Mesh": {"Cells": "4, 1"}, "Discretization": {"Degree": 1},
                       "Physics": {"link": model("linear constraint", Components="temperature",
                                                 Points=points, Weights="1, -1", Value=value)},
                       "Postprocess": {"Q": on("left", "heat flow")}})


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_constraint_bridges_a_part_of_a_bar(run, ranks):
    assert run(constrained(-0.1), ranks=ranks)["Q"] == approx(0.9 / 0.5, rel=1e-9)


@pytest.mark.parametrize("points, cause", [("0, 0; 1, 0", "contradicts"), ("0, 0; 2, 0", "outside")])
def test_a_bad_constraint_is_refused(run, points, cause):
    assert cause in run(constrained(0, points), status=2).err


def test_a_solid_takes_its_heat_along(run):
    case = conduction({
        "Physics": {"Given mesh motion": {"Displacement": "t, 0"}}, "Time": {"End": 0.5, "Step": 0.1},
        "Materials": {"solid": {"Conductivity": 1e-12, "Density": 1, "Specific heat": 1}},
        "Initial conditions": {"temperature": "x"}, "Boundary conditions": {"cold": None, "hot": None},
        "Postprocess": {"T": model("point value", Point="0.7, 0.5", Expression="temperature")}})
    assert run(case)["T"] == approx(0.2, abs=1e-8)


@pytest.mark.full
def test_the_middle_of_a_sliding_rod_is_that_of_an_endless_one(run):
    case = CASES / "textbook/rod-through-coil.prm"
    sliding = run(case)["surface"]
    endless = run(case, "--no-checks", settings={
        "Physics/Given mesh motion/Displacement": "0, 0", "Physics/Given flow/Regions": "rod",
        "Physics/Given flow/Velocity": "0, t > 0.5 ? speed : 0"})["surface"]
    print(">> rod", sliding, endless)
    assert sliding - 293 == approx(endless - 293, rel=0.01)


def test_boundary_values_follow_a_mesh_that_moves_as_predicted(run):
    case = conduction({
        "Physics": {"Given mesh motion": {"Displacement": "t, 0", "Moves solids": "false"}},
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}}, "Time": {"End": 0.5, "Step": 0.1},
        "Initial conditions": {"temperature": "x"},
        "Boundary conditions": {"cold": {"Value": "x"}, "hot": {"Value": "x"}},
        "Postprocess": {"miss": model("maximum", Expression="abs(temperature - x)", Over_time="maximum")}})
    assert run(case)["miss"] < 1e-7


def test_a_constraint_turns_a_free_block(run):
    """With no load, it turns rigidly until the constraint is met."""
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "2, 2"},
        "Physics": {"Elasticity": {}, "brace": model("linear constraint", Components="displacement_x",
                                                     Points="0.5, 0; 0.5, 1", Weights="1, -1", Value=0.01)},
        "Materials": {"steel": {"Elasticity": model("hooke", Young_modulus=1, Poisson_ratio=0.3)}},
        "Postprocess": {"turn": model("point value", Point="1, 0.5", Expression="displacement_y")}})
    assert result["turn"] == approx(0.005, rel=1e-6)
