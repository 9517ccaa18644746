"""Elastic solids against closed forms."""
from math import cos, log, pi, sin, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp
from scipy.optimize import brentq, fsolve

from harness import CASES, at, error, merged, model, on
from small_cases import solid

CYLINDER = CASES / "solids/thick-cylinder.prm"
MIXED = "displacement pressure"


def law(name, nu=0.3, young=10):
    return {"Materials": {"solid": {"Elasticity": model(name, Young_modulus=young, Poisson_ratio=nu)}}}


@pytest.mark.parametrize("nu, ranks", [(0, 1), (0.49999, 2), (0.5, 1)])
def test_the_thick_cylinder_does_not_lock(run, nu, ranks):
    result = run(CYLINDER, settings={"nu": nu}, ranks=ranks)
    assert result["u_inner"] == approx((1 + nu) * (5 - 2 * nu) / 3000, rel=1e-5)


def test_heat_and_stress_agree_together_and_in_turn(run):
    case = CASES / "solids/heated-cylinder.prm"
    modulus = {"Materials/steel/Elasticity/Young modulus": "E*exp((300 - temperature)/200)"}
    together = run(case, "--no-checks", settings=modulus)
    in_turn = run(case, "--no-checks", ranks=2,
                  settings=modulus | {"Solver/Coupling": "segregated", "Solver/Groups": "temperature"})
    assert in_turn["inner_hoop_stress"] == approx(together["inner_hoop_stress"], rel=1e-8)
    assert abs(together["inner_hoop_stress"]) < 0.8 * abs(run(case)["inner_hoop_stress"])


@pytest.mark.parametrize("name, options, dimension, dim", [
    ("hooke", {}, 3, 3), ("hooke", {"Element": "primal mixed", "Plane": "stress"}, 2, 2),
    ("neo hookean", {"Element": MIXED}, "axisymmetric", 2),
    ("st venant kirchhoff", {"Plane": "stress"}, 2, 2)])
def test_free_expansion_gives_no_stress(run, name, options, dimension, dim):
    result = run(merged(solid({
        "Dimension": dimension,
        "Physics": {"Elasticity": options, "Thermal strain": {"Temperature": 5, "Reference temperature": 3}},
        "Materials": {"solid": {"Linear expansion": "0.1, 0.2, 0.1"}},
        "Postprocess": {"d": error("displacement", ", ".join(["0.2*x", "0.4*y", "0.2*z"][:dim])),
                        "stress": model("mean", Expression="von_mises_stress + abs(stress_xx)")}}, dim),
        law(name)))
    assert max(result["d"], result["stress"]) < 1e-9


@pytest.mark.parametrize("dim, options, nu", [(3, {}, 0.3), (3, {"Element": MIXED}, 0.5),
                                              (2, {"Plane": "stress"}, 0.3), (2, {"Plane": "stress"}, 0.5)])
def test_rubber_stretched_to_three_times_its_length(run, dim, options, nu):
    result = run(merged(solid({
        "Physics": {"Elasticity": options},
        "Boundary conditions": {"pull": on("right", "displacement", Value="2" + ", free" * (dim - 1))},
        "Postprocess": {"force": on("right", "reaction force", Direction="1" + ", 0" * (dim - 1)),
                        "stress": model("mean", Expression="stress_xx")}}, dim), law("neo hookean", nu)))
    mu = 5 / (1 + nu)

    def deviator(own, across):
        return mu * (3 * across**2)**(-5 / 3) * (own**2 - (9 + 2 * across**2) / 3)

    across = brentq(lambda b: 3 * (1 - 2 * nu) / 10 * deviator(b, b) + 3 * b**2 - 1, 0.3, 1.2, xtol=1e-14)
    stress = deviator(3, across) - deviator(across, across)
    assert [result["stress"], result["force"]] == approx([stress, stress * across**2], rel=1e-8)


def test_a_follower_pressure_inflates_a_rubber_tube(run):
    result = run(merged(solid({
        "Dimension": "axisymmetric", "Discretization": {"Degree": 5},
        "Mesh": {"Lower corner": "1, 0", "Upper corner": "2, 1", "Cells": "4, 1"},
        "Physics": {"Elasticity": {"Element": MIXED}},
        "Boundary conditions": {"symmetry": {"Boundaries": "bottom, top"},
                                "inside": on("left", "follower pressure", Value=0.5)},
        "Postprocess": {"d": at("1, 0", "displacement_x")}}), law("neo hookean", 0.5, 3)))

    def pressure(a):
        b = sqrt(a**2 + 3) / 2
        return log(a / b) + (1 / b**2 - 1 / a**2) / 2

    assert 1 + result["d"] == approx(fsolve(lambda a: pressure(a[0]) - 0.5, 2)[0], rel=1e-6)


def test_a_slender_beam_bends_as_the_elastica(run):
    load, h = 10, 0.005
    result = run(merged(solid({
        "Mesh": {"Upper corner": f"1, {h}", "Cells": "16, 1"}, "Discretization": {"Degree": 3},
        "Boundary conditions": {"symmetry": None, "clamp": on("left", "displacement"),
                                "tip": on("right", "traction", Value=f"0, {load * h**2 / 12}")},
        "Postprocess": {"d": at(f"1, {h / 2}", "displacement_y")}}), law("st venant kirchhoff", 0, 1)))
    s = np.linspace(0, 1, 50)
    line = solve_bvp(lambda s, y: [y[1], -load * np.cos(y[0]), np.sin(y[0])],
                     lambda a, b: [a[0], b[1], a[2]], s, [s, 1 + 0 * s, s], tol=1e-8)
    assert result["d"] == approx(line.y[2, -1], rel=2e-4)


def test_load_steps_take_over_where_one_solve_fails(run):
    result = run(merged(solid({
        "Physics": {"Elasticity": {"Element": MIXED}},
        "Boundary conditions": {"pull": on("right", "displacement", Value="9, free")},
        "Postprocess": {"d": at("1, 1", "displacement_y")}}), law("neo hookean", 0.5)),
        settings={"Solver/Maximum iterations": 6})
    assert "ramp" in result.out
    assert result["d"] == approx(-0.9, rel=1e-9)


@pytest.mark.parametrize("element", ["plain", MIXED, "primal mixed"])
def test_an_orthotropic_block_pulled_off_its_axes(run, element):
    c, s = cos(pi / 6), sin(pi / 6)
    wood = model("orthotropic hooke", Young_moduli="10, 4, 2", Poisson_ratios="0.3, 0.2, 0.1",
                 Shear_moduli="1.5, 1, 0.5", First_axis=f"{c}, 0, {s}", Second_axis="0, 2, 0")
    along = c**4 / 10 + s**4 / 2 + (1 - 2 * 0.2 / 10) * (c * s)**2
    across = -0.3 / 10 * c**2 - 0.1 / 4 * s**2
    deep = (1 / 10 + 1 / 2 - 1) * (c * s)**2 - 0.2 / 10 * (c**4 + s**4)
    result = run(solid({
        "Mesh": {"Cells": "2, 2, 2"}, "Discretization": {"Degree": 2},
        "Physics": {"Elasticity": {"Element": element}},
        "Materials": {"solid": None, "wood": {"Elasticity": wood}},
        "Boundary conditions": {"symmetry": {"Boundaries": "bottom"},
                                "hold": on("left", "displacement", Value=f"0, free, {deep}*z"),
                                "pull": on("right", "traction", Value="1, 0, 0")},
        "Postprocess": {"along": model("mean", Expression="grad_displacement_xx"),
                        "across": model("mean", Expression="grad_displacement_yy")}}, 3))
    assert [result["along"], result["across"]] == approx([along, across], rel=1e-6)


def test_springs_carry_the_weight(run):
    result = run(solid({
        "Physics": {"Elasticity": {"Gravity": "1, -3", "Body force": "0, -1"}},
        "Materials": {"solid": {"Density": 2}},
        "Boundary conditions": {"symmetry": None, "bed": on("bottom", "springs", Normal_stiffness=5,
                                                            Tangential_stiffness=4)},
        "Postprocess": {"x": on("bottom", "mean", Expression="displacement_x"),
                        "y": on("bottom", "mean", Expression="displacement_y"),
                        "lift": on("bottom", "reaction force", Direction="0, 1")}}), ranks=2)
    assert [result["x"], result["y"], result["lift"]] == approx([2 / 4, -7 / 5, 7], rel=1e-10)


@pytest.mark.parametrize("changes, message", [
    (law("hooke", 0.5), "needs Element = displacement pressure"),
    (law("neo hookean") | {"Physics": {"Elasticity": {"Element": "primal mixed"}}}, "law of small strain"),
    ({"Dimension": "axisymmetric", "Physics": {"Elasticity": {"Plane": "stress"}}}, "needs Dimension = 2"),
    ({"Boundary conditions": {"symmetry": {"Boundaries": "left"},
                              "pull": on("top", "traction", Value="0, 1")}},
     "translation along (0, 1)"),
    ({"Materials": {"solid": None, "wood": {"Elasticity": model(
        "orthotropic hooke", Young_moduli="1, 9, 1", Poisson_ratios="0.4, 0, 0", Shear_moduli="1, 1, 1")}}},
     "would store no energy")])
def test_bad_solids_are_refused(run, changes, message):
    assert message in run(solid(changes), status=2).err
