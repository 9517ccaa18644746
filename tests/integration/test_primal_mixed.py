"""Elements that have the heat flux or the stress as a continuous unknown."""
from math import cos, exp, log2, pi, sin

import pytest
from pytest import approx

from harness import CASES, at, error, merged, model, on
from small_cases import conduction, solid

ELEMENTS = ["primal mixed", "primal mixed bubble"]


def heat(element, changes, dim=2):
    return merged(conduction({"Physics": {"Heat transfer": {"Element": element}}}, dim), changes)


def flux_error(run, element, degree, cells):
    """T = exp(x) sin(y) on a sheared square, with the flux given on the slanted sides."""
    flux = ("heat_flux_x", "heat_flux_y") if element != "plain" else ("-grad_temperature_x",
                                                                      "-grad_temperature_y")
    return run(heat(element, {
        "Mesh": {"Cells": f"{cells}, {cells}", "Transform": "x + y/2, y"},
        "Discretization": {"Degree": degree},
        "Boundary conditions": {
            "cold": {"Boundaries": "bottom, top", "Value": "exp(x)*sin(y)"},
            "hot": on("left, right", "heat flux", Value="exp(x)*(sin(y)*normal_x + cos(y)*normal_y)")},
        "Postprocess": {"square": model("integral", Expression=f"({flux[0]} + exp(x)*sin(y))^2"
                                                               f" + ({flux[1]} + exp(x)*cos(y))^2")}
    }))["square"]**0.5


def stress_error(run, element, degree, cells):
    """The displacement is the gradient of exp(x) sin(y), and the shear modulus is 1/2."""
    s, c = "exp(x)*sin(y)", "exp(x)*cos(y)"
    return run(solid({
        "Mesh": {"Cells": f"{cells}, {cells}", "Transform": "x + y/2, y"},
        "Discretization": {"Degree": degree}, "Physics": {"Elasticity": {"Element": element}},
        "Materials": {"solid": {"Elasticity": {"Young modulus": 1.3}}},
        "Boundary conditions": {
            "symmetry": None, "held": on("bottom, top", "displacement", Value=f"{s}, {c}"),
            "loaded": on("left, right", "traction",
                         Value=f"{s}*normal_x + {c}*normal_y, {c}*normal_x - {s}*normal_y")},
        "Postprocess": {"square": model("integral", Expression=f"(stress_xx - {s})^2 + (stress_yy + {s})^2"
                                                               f" + 2*(stress_xy - {c})^2 + stress_zz^2")}
    }))["square"]**0.5


@pytest.mark.parametrize("measure", [flux_error, stress_error])
@pytest.mark.parametrize("element, degree", [("primal mixed", 1), ("primal mixed bubble", 2)])
def test_errors_fall_at_least_with_the_degree(run, measure, element, degree):
    assert log2(measure(run, element, degree, 8) / measure(run, element, degree, 16)) > degree - 0.1


@pytest.mark.full
@pytest.mark.parametrize("measure", [flux_error, stress_error])
@pytest.mark.parametrize("degree", [1, 2])
def test_errors_are_below_those_of_the_plain_element(run, measure, degree):
    """With -s this prints the manual's table."""
    for cells in (8, 16):
        plain, *mixed = (measure(run, element, degree, cells) for element in ["plain", *ELEMENTS])
        print(measure.__name__, degree, cells, *(f"{value:.2e}" for value in (plain, *mixed)))
        assert max(mixed) < plain


@pytest.mark.parametrize("element", ELEMENTS)
def test_a_given_flux_holds_at_the_nodes_of_a_slanted_face(run, element):
    result = run(heat(element, {
        "Mesh": {"Cells": "2, 2, 2", "Transform": "x + y/2 + z/3, y, z"}, "Discretization": {"Degree": 1},
        "Materials": {"solid": {"Conductivity": "1, 2, 3"}},
        "Boundary conditions": {"hot": {"Model": "heat flux", "Value": "1 + y*z"}},
        "Postprocess": {"misfit": on("right", "maximum", Expression="abs(1 + y*z + heat_flux_x*normal_x"
                                     " + heat_flux_y*normal_y + heat_flux_z*normal_z)"),
                        "leak": on("top", "maximum", Expression="abs(heat_flux_y)"),
                        "out": on("left", "heat flow")}}, 3), ranks=2)
    assert "as symmetric" in result.out
    assert max(result["misfit"], result["leak"]) < 1e-12
    assert result["out"] == approx(1.25 * (1 + 1 / 4 + 1 / 9)**0.5, rel=1e-10)


def test_a_given_traction_holds_on_a_slanted_face(run):
    c, s = cos(0.4), sin(0.4)
    result = run(solid({
        "Mesh": {"Transform": f"{c}*x - {s}*y, {s}*x + {c}*y"},
        "Physics": {"Elasticity": {"Element": "primal mixed"}}, "Discretization": {"Degree": 1},
        "Boundary conditions": {"load": on("top", "follower pressure", Value="1 + x^2")},
        "Postprocess": {
            "top": on("top", "maximum",
                      Expression="abs(stress_xy*normal_x + (stress_yy + 1 + x^2)*normal_y)"),
            "shear": on("left", "maximum",
                        Expression=f"abs((stress_yy - stress_xx)*{c * s} + stress_xy*{c**2 - s**2})")}}))
    assert max(result["top"], result["shear"]) < 1e-12


@pytest.mark.parametrize("element", ELEMENTS)
def test_the_flux_along_an_interface_jumps_on_an_adapted_mesh(run, element):
    result = run(heat(element, {
        "Mesh": {"Regions": {"lower": "y < 0.5", "upper": "y > 0.5"}}, "Discretization": {"Degree": 1},
        "Materials": {"solid": {"Regions": "lower"}, "metal": {"Regions": "upper", "Conductivity": 100}},
        "Adaptivity": {"Strategy": "hp", "Cycles": 3, "Indicators": {"expression": {"Expression": "x*y"}}},
        "Postprocess": {"q": error("heat flux", "y < 0.5 ? -1 : -100, 0")}}), ranks=3)
    assert result["cells"] > 16 or result["unknowns"] > result.rows[0]["unknowns"]
    assert result["q"] < 1e-9


def test_the_stress_along_an_interface_jumps(run):
    result = run(solid({
        "Mesh": {"Regions": {"lower": "y < 0.5", "upper": "y > 0.5"}},
        "Physics": {"Elasticity": {"Element": "primal mixed", "Plane": "stress"}},
        "Materials": {"solid": {"Regions": "lower"}, "stiff": {
            "Regions": "upper", "Elasticity": model("hooke", Young_modulus=70, Poisson_ratio=0.1)}},
        "Boundary conditions": {"pull": on("right", "displacement", Value="1, free")},
        "Postprocess": {"stress": error("stress", "y < 0.5 ? 10 : 70, 0, 0")}}))
    assert result["stress"] < 1e-10


def test_a_mode_decays_at_its_rate(run):
    result = run(heat("primal mixed", {
        "Discretization": {"Degree": 3}, "Mesh": {"Cells": "6, 1"},
        "Materials": {"solid": {"Density": 1, "Specific heat": 2}},
        "Boundary conditions": {"hot": on("right", "convection", Value=None, Coefficient="pi*3/4",
                                          Ambient_temperature=0)},
        "Initial conditions": {"temperature": "sin(pi*3/4*x)"},
        "Time": {"End": 0.2, "Step": 0.002}, "Postprocess": {"q": at("0, 0.5", "heat_flux_x")}}))
    assert result["q"] == approx(-pi * 3 / 4 * exp(-(pi * 3 / 4)**2 * 0.1), rel=2e-4)


def test_the_iterative_solver_is_refused(run):
    case = heat("primal mixed", {"Solver": {"Linear solver": "iterative"}})
    assert "needs the direct" in run(case, status=2).err


@pytest.mark.full
def test_the_incompressible_block_converges_without_locking(run):
    def sinking(cells, degree=1, element="primal mixed"):
        return run(CASES / "solids/incompressible-block.prm", "--no-checks", settings={
            "N": cells, "Discretization/Degree": degree, "Physics/Elasticity/Element": element})["sinking"]

    fine = sinking(16, 2, "displacement pressure")
    errors = [abs(sinking(cells) / fine - 1) for cells in (2, 4, 6, 8)]
    assert errors == sorted(errors, reverse=True) and errors[-1] < 0.02
    assert sinking(8, element="plain") < 0.2 * fine
