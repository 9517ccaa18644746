"""Contact with a rigid shape and between bodies, with friction and heat."""

from math import pi, sqrt

import pytest
from pytest import approx

from harness import CASES, at, merged, model, on
from small_cases import solid

# A block of the height 1 on a base of the depth 1, which is wider by `reach` on its right.
STACK = """DefineConstant[reach = 0, gap = 0, n = 3];
SetFactory("OpenCASCADE");
Rectangle(1) = {0, gap, 0, 1, 1};
Rectangle(2) = {0, -1, 0, 1 + reach, 1};
Transfinite Curve{1:4} = n + 1;
Transfinite Curve{5:8} = n;
Transfinite Surface{1, 2};
Recombine Surface{1, 2};
Physical Surface("block") = {1};
Physical Surface("base") = {2};
Physical Curve("sole") = {1};
Physical Curve("top") = {3};
Physical Curve("floor") = {7};
Physical Curve("bottom") = {5};
Physical Curve("left") = {4, 8};
"""

STACK_3D = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {0, -1, 0, 1, 1, 1};
Transfinite Curve{1:12} = 4;
Transfinite Curve{13:24} = 3;
Transfinite Surface{1:12};
Recombine Surface{1:12};
Transfinite Volume{1, 2};
Physical Volume("block") = {1};
Physical Volume("base") = {2};
Physical Surface("sole") = {3};
Physical Surface("top") = {4};
Physical Surface("floor") = {10};
Physical Surface("bottom") = {9};
Physical Surface("left") = {1, 7, 5, 11};
"""

E = 1000
HEAT = {"Density": 2, "Specific heat": 1, "Conductivity": 1}


def material(modulus=E, poisson=0.3, law="hooke"):
    return {"Elasticity": model(law, Young_modulus=modulus, Poisson_ratio=poisson)}


def stack(run, changes, dimension=2):
    (run.folder / "stack.geo").write_text(STACK_3D if dimension == 3 else STACK)
    return merged({
        "Dimension": dimension, "Mesh": {"File": "stack.geo"}, "Physics": {"Elasticity": {}},
        "Materials": {"both": material()}, "Output": {"Format": "none"},
        "Boundary conditions": {"symmetry": {"Boundaries": "left, bottom"},
                                "load": on("top", "follower pressure", Value=1),
                                "contact": {"Boundaries": "sole, floor"}}}, changes)


def force(boundary, direction):
    return on(boundary, "reaction force", Direction=direction)


@pytest.mark.parametrize("dimension, ranks, changes", [
    (2, 1, {}), (2, 3, {"Discretization": {"Degree": 3}}), ("axisymmetric", 2, {}), (3, 2, {}),
    (2, 1, {"Constants": {"gap": 0.02}, "Discretization": {"Degree": 1}}),
    (2, 2, {"Boundary conditions": {"contact": {"Boundaries": "floor, sole", "Friction": 0.3}}})])
def test_a_uniform_stress_passes_between_meshes_that_do_not_match(run, dimension, ranks, changes):
    case = stack(run, merged({"Postprocess": {
        "miss": model("maximum", Expression="abs(stress_yy + 1) + abs(stress_xy) + abs(stress_xx)"),
        "p": on("sole, floor", "maximum", Expression="contact_pressure")}}, changes), dimension)
    result = run(case, ranks=ranks)
    assert result["miss"] < 1e-8 and result["p"] == approx(1, rel=1e-8)


def test_rubber_is_pressed_on_rubber(run):
    result = run(stack(run, {
        "Materials": {"both": material(4, 0.45, "neo hookean")},
        "Postprocess": {"miss": model("maximum", Expression="abs(stress_yy + 1)"),
                        "p": on("sole", "mean", Expression="contact_pressure")}}))
    assert result["miss"] < 1e-7 and result["p"] == approx(1, rel=1e-7)
    assert result["nonlinear_iterations"] <= 12


def test_bodies_part_again(run):
    result = run(stack(run, {
        "Time": {"End": 1, "Step": 0.25},
        "Boundary conditions": {"load": on("top", "displacement", Value="free, -0.01*sin(1.5*pi*t)")},
        "Postprocess": {"F": force("top", "0, -1"),
                        "gap": at("0.3, 0", "contact_gap") | {"Regions": "block"}}}))
    assert result.rows[1]["F"] == approx(0.01 * 0.9238795325 / 2 * E / 0.91, rel=1e-8)
    assert abs(result["F"]) < 1e-9 and result["gap"] == approx(0.01, rel=1e-8)


def sliding(changes):
    """The block is pressed by 1, and drawn at the speed 0.5."""
    return merged({
        "Physics": {"Heat transfer": {}}, "Initial conditions": {"temperature": 0},
        "Time": {"End": 1, "Step": 0.1},
        "Boundary conditions": {"symmetry": None, "drag": on("top", "displacement", Value="0.5*t, free"),
                                "load": on("top", "follower pressure", Value=1)},
        "Postprocess": {"pull": force("top", "1, 0"),
                        "warming": model("integral", Expression="2*rate_temperature")}},
        changes)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_block_slides_over_another_by_coulombs_law(run, ranks):
    result = run(stack(run, sliding({
        "Constants": {"reach": 1}, "Materials": {"both": material(1e5) | HEAT},
        "Boundary conditions": {"held": on("bottom", "displacement"),
                                "contact": {"Friction": 0.2, "Heat share": 0.7}},
        "Postprocess": {"own": model("integral", Regions="block", Expression="2*rate_temperature"),
                        "hold": force("bottom", "-1, 0")}})), ranks=ranks)
    assert [result["pull"], result["warming"], result["own"]] == approx([0.2, 0.1, 0.07], rel=2e-3)
    assert result["hold"] == approx(result["pull"], rel=1e-7)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_block_slides_over_a_plane_by_coulombs_law(run, dim):
    case = solid(sliding({"Materials": {"solid": material() | HEAT},
                          "Boundary conditions": {"plane": on("bottom", "rigid contact", Shape="y",
                                                              Friction=0.2)}}), dim)
    if dim == 3:
        case = merged(case, {"Boundary conditions": {"drag": {"Value": "0.3*t, free, 0.4*t"}},
                             "Postprocess": {"pull": force("top", "3, 0, 4")}})
    result = run(case, ranks=dim - 1)
    assert [result["pull"], result["warming"]] == approx([0.2, 0.1], rel=1e-5)


def on_a_plane(traction, changes=None):
    return solid(merged({
        "Mesh": {"Upper corner": "4, 1", "Cells": "8, 2"}, "Materials": {"solid": material()},
        "Boundary conditions": {"symmetry": None, "traction": {"Boundaries": "top", "Value": traction},
                                "plane": on("bottom", "rigid contact", Shape="y", Friction=0.2)},
        "Postprocess": {"slip": on("bottom", "mean", Expression="displacement_x"),
                        "held": force("bottom", "-1, 0"),
                        "t": model("mean", Expression="t")}}, changes or {}))


def test_friction_holds_a_block_until_it_comes_free(run):
    failed = run(on_a_plane("0.4*t, -1", {"Time": {"End": 1, "Step": 0.2}}), status=3)
    assert failed.rows[1]["held"] == approx(4 * 0.08, rel=1e-8) and abs(failed.rows[1]["slip"]) < 1e-3
    assert failed["t"] == approx(0.5, rel=1e-3)
    assert "come free" in failed.err and "translation along (1, 0)" in failed.err


def test_a_block_that_is_lifted_off_ends_with_the_cause(run):
    assert "come free" in run(on_a_plane("0, 1"), status=3).err


def test_a_belt_drags_and_heats_in_a_steady_case(run):
    result = run(on_a_plane("0, -1", {
        "Physics": {"Heat transfer": {}}, "Materials": {"solid": HEAT},
        "Boundary conditions": {"hold": on("top", "displacement", Value="0, free"),
                                "cold": on("top", "temperature", Value=0),
                                "plane": {"Velocity": "-3, 0"}},
        "Postprocess": {"Q": on("top", "heat flow")}}))
    assert [result["held"], result["Q"]] == approx([0.8, 2.4], rel=1e-8)


@pytest.mark.parametrize("lift, conductance", [(-0.002, 3 * E/0.91/1000), (0.05, 0.1/0.05)])
def test_conductance_follows_the_pressure_and_the_gap(run, lift, conductance):
    result = run(stack(run, {
        "Physics": {"Heat transfer": {}}, "Materials": {"both": HEAT},
        "Boundary conditions": {"load": on("top", "displacement", Value=f"free, {lift}"),
                                "hot": on("top", "temperature", Value=1),
                                "cold": on("bottom", "temperature", Value=0),
                                "contact": {"Conductance": "3*contact_pressure",
                                            "Gap conductance": "0.1/contact_gap"}},
        "Postprocess": {"Q": on("bottom", "heat flow"), "across": on("sole", "heat flow")}}), ranks=2)
    assert [result["Q"], result["across"]] == approx([1 / (2 + 1/conductance)] * 2, rel=1e-8)


@pytest.mark.parametrize("delta", [5e-4, 5e-3])
def test_hertz(run, delta):
    result = run(CASES / "solids/hertz.prm", settings={"delta": delta, "Output/Format": "none"}, ranks=2)
    assert result["force"] == approx(4 / 3 * delta**1.5 / 0.91, rel=0.02)


def test_a_load_presses_a_cylinder_onto_the_line_where_it_touches(run):
    """The peak pressure is sqrt(load E' / (pi R))."""
    result = run(solid({
        "Mesh": {"Cells": "24, 12", "Transform": "0.5*x^2, 0.5*y^2 + x^4/8"},
        "Materials": {"solid": material()},
        "Boundary conditions": {"symmetry": {"Boundaries": "left"},
                                "plane": on("bottom", "rigid contact", Shape="y")},
        "Physics": {"Elasticity": {"Body force": "0, -2"}},
        "Postprocess": {"p": at("0, 0", "plane_pressure")}}))
    assert result["p"] == approx(sqrt(E / 0.91 / pi), rel=0.02)


def test_a_flat_punch_meets_the_limit_load_of_a_block(run):
    result = run(solid({
        "Materials": {"solid": material() | {"Plasticity": model("von mises", Yield_stress=1)}},
        "Boundary conditions": {"punch": on("top", "rigid contact", Shape="1 - y",
                                            Displacement="0, -0.05*t")},
        "Time": {"End": 1, "Step": 0.1}, "Postprocess": {"F": force("top", "0, -1")}}))
    assert result["F"] == approx(2 / sqrt(3), rel=1e-4)


def test_friction_on_a_shape_that_moves_unsaid_is_refused(run):
    case = on_a_plane("0, -1", {"Time": {"End": 1, "Step": 1},
                                "Boundary conditions": {"plane": {"Shape": "y - 0.01*t"}}})
    assert "how the surface moves" in run(case, status=(2, 3)).err


@pytest.mark.parametrize("friction, drag", [(0.5, 0.1), (0, 0)])
def test_a_block_is_held_by_another_alone(run, friction, drag):
    result = run(stack(run, {
        "Boundary conditions": {"symmetry": None, "held": on("bottom", "displacement"),
                                "load": on("top", "traction", Value=f"{drag}, -1"),
                                "contact": {"Friction": friction}},
        "Postprocess": {"hold": force("bottom", "-1, 0")}}), "--strict", ranks=2)
    assert result["hold"] == approx(drag, abs=1e-5)
