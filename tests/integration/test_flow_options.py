"""The discretizations of flow, upwinding, and the quantities that follow from a flow."""

from math import log, pi

import pytest
from pytest import approx

from harness import CASES, CAVITY, at, error, merged, model, on
from small_cases import channel, pipe

OPTIONS = [{"Pressure": "discontinuous"}, {"Pressure": "consistent penalty"},
           {"Pressure": "reduced penalty"}, {"Form": "skew symmetric"}, {"Form": "conservative"},
           {"SUPG": "true"}, {"Grad div": 0.1}]


def kovasznay(options):
    exact = "1 - exp(a*x)*cos(2*pi*y), a/(2*pi)*exp(a*x)*sin(2*pi*y)"
    return channel({
        "Constants": {"a": "20 - sqrt(400 + 4*pi^2)"},
        "Physics": {"Incompressible flow": options},
        "Materials": {"fluid": {"Viscosity": "1/40", "Density": 1}},
        "Boundary conditions": {"walls": on("all", "velocity", Value=exact)},
        "Postprocess": {"u": error("velocity", exact),
                        "p": error("pressure", "-exp(2*a*x)/2", Remove_mean="true")}})


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_kovasznay_flow_converges_at_the_optimal_order(run, options):
    coarse, fine = (run(kovasznay(options), settings={"Mesh/Cells": f"{n}, {n}"}, ranks=ranks)
                    for n, ranks in [(12, 1), (24, 2)])
    assert log(coarse["u"] / fine["u"], 2) > 2.85
    assert log(coarse["p"] / fine["p"], 2) > 1.85


@pytest.mark.parametrize("pressure", ["continuous", "discontinuous", "consistent penalty",
                                      "reduced penalty"])
def test_the_slider_bearing_carries_its_load(run, pressure):
    assert run(CASES / "flow/slider-bearing-penalty.prm", settings={
        "Physics/Incompressible flow/Pressure": pressure})["peak"] == approx(13500, rel=0.01)


@pytest.mark.parametrize("pressure", ["discontinuous", "reduced penalty"])
def test_bilinear_elements_give_the_flow_rate(run, pressure):
    result = run(channel({
        "Mesh": {"Cells": "8, 16"}, "Discretization": {"Degree": 1},
        "Physics": {"Incompressible flow": {"Pressure": pressure}},
        "Boundary conditions": {"in": on("left", "pressure", Value=6), "out": on("right", "outflow")},
        "Postprocess": {"Q": on("right", "flow rate")}}))
    assert result["Q"] == approx(1 - 1 / 16**2, rel=1e-6)


def test_a_discontinuous_pressure_conserves_mass_in_each_cell(run):
    def loss(options):
        return abs(run(merged(kovasznay(options), {
            "Mesh": {"Cells": "4, 4", "Regions": {"one": "x < 0.25 && y < 0.25"}},
            "Postprocess": {"loss": on("all", "flow rate", Regions="one")}}))["loss"])
    assert loss({"Pressure": "discontinuous"}) < 1e-12 < 1e-6 < loss({})


def test_grad_div_shields_the_velocity_from_a_large_pressure(run):
    def stir(value):
        return run(channel({
            "Mesh": {"Transform": "x + sin(pi*x)*sin(pi*y)/10, y"},
            "Physics": {"Incompressible flow": {"Body force": "0, 1000*y^3", "Grad div": value}},
            "Boundary conditions": {"walls": {"Boundaries": "all"}},
            "Postprocess": {"u": error("velocity", "0, 0")}}))["u"]
    assert stir(1e3) < stir(0) / 20


@pytest.mark.parametrize("field", ["temperature", "velocity_y"])
def test_upwinding_keeps_a_boundary_layer_from_polluting_the_flow(run, field):
    def wiggles(supg):
        return run(channel({
            "Mesh": {"Cells": "10, 1", "Regions": {"upstream": "x < 0.5"}},
            "Physics": {"Incompressible flow": {"SUPG": supg}, "Heat transfer": {"SUPG": supg}},
            "Materials": {"fluid": {"Viscosity": 1e-3, "Conductivity": 1e-3, "Specific heat": 1}},
            "Boundary conditions": {"walls": {"Model": "periodic"},
                                    "ends": on("left, right", "velocity", Value="1, x"),
                                    "heated": on("left, right", "temperature", Value="x")},
            "Postprocess": {"peak": model("maximum", Expression=f"abs({field})", Regions="upstream")}
        }))["peak"]
    assert wiggles("true") < 1e-3 and wiggles("false") > 0.1


def test_upwinding_leaves_an_exact_solution_alone(run):
    result = run(pipe({
        "Mesh": {"Transform": "x, y + x*y/4"}, "Discretization": {"Degree": 4},
        "Physics": {"Incompressible flow": {"SUPG": "true"},
                    "Heat transfer": {"SUPG": "true", "Heat source": "200*(1 - x^2) - 4"}},
        "Materials": {"fluid": {"Conductivity": 1, "Specific heat": 100}},
        "Boundary conditions": {"walls": on("all", "velocity", Value="0, 1 - x^2"),
                                "heated": on("all", "temperature", Value="x^2 + y")},
        "Postprocess": {"u": error("velocity", "0, 1 - x^2"), "T": error("temperature", "x^2 + y")}}))
    assert [result["u"], result["T"]] == approx([0, 0], abs=1e-10)


@pytest.mark.parametrize("case, ends, force, place, expected", [
    (channel, "left, right", "6, 0", "0.3, 1", {"stream_function": 1, "vorticity": 6, "stress": 3}),
    (pipe, "bottom, top", "0, 2", "1, 0.3", {"stream_function": 1 / 4, "vorticity": 2, "stress": 1})])
def test_poiseuille_flow_gives_its_derived_quantities(run, case, ends, force, place, expected):
    result = run(case({
        "Discretization": {"Degree": 4},
        "Physics": {"Incompressible flow": {"Body force": force}, "Stream function": {}},
        "Boundary conditions": {"ends": on(ends, "periodic")},
        "Postprocess": {"stream_function": at(place, "stream_function"),
                        "vorticity": at(place, "vorticity"),
                        "stress": model("maximum", Expression="wall_shear_stress",
                                        Boundaries="top" if case is channel else "right")}}), ranks=2)
    assert {name: result[name] for name in expected} == approx(expected, rel=1e-9)


def test_the_heat_function_rises_by_the_heat_flow(run):
    result = run(CAVITY, "--no-checks", settings={
        "Ra": 1e4, "Physics/heat function/Reference temperature": 0.5,
        "Postprocess/H/Model": "mean", "Postprocess/H/Boundaries": "top",
        "Postprocess/H/Expression": "heat_function"})
    assert result["H"] == approx(result["Nu"], rel=1e-5)


def test_the_drag_of_a_pipe_balances_its_pressure_drop(run):
    result = run(pipe({
        "Boundary conditions": {"in": on("bottom", "pressure", Value=4), "out": on("top", "outflow")},
        "Postprocess": {"drag": on("right", "force", Direction="0, 1"), "Q": on("top", "flow rate")}}))
    assert [result["drag"], result["Q"]] == approx([4 * pi, pi], rel=1e-10)
