"""Sound, terms at a point, and the ways to solve that stand beside Newton's method on all fields."""

import re
from math import cos, log, pi, sqrt

import pytest
from pytest import approx

from harness import CASES, CAVITY, at, merged, model, on
from small_cases import conduction, lid, solid


def air(changes):
    return merged({
        "Dimension": 2, "Physics": {"Compressible flow": {"Thermodynamic pressure": 1e5},
                                    "Heat transfer": {}},
        "Materials": {"air": {"Viscosity": 1.8e-5, "Conductivity": 0.026, "Specific heat": 3.5*287,
                              "Density": model("ideal gas", Gas_constant=287)}},
        "Boundary conditions": {"slip": {"Boundaries": "all"}}, "Output": {"Format": "none"}}, changes)


@pytest.mark.parametrize("has_heat, ranks", [(True, 1), (True, 2), (False, 1)])
def test_a_closed_tube_rings_at_its_acoustic_frequency(run, has_heat, ranks):
    """Without heat the sound is Newton's, at one temperature."""
    period = 2 / sqrt((1.4 if has_heat else 1) * 287 * 300)
    case = air({"Mesh": {"Upper corner": "1, 0.1", "Cells": "16, 1"},
                "Initial conditions": {"temperature": 300, "pressure": "10*cos(pi*x)"},
                "Time": {"End": 1.25*period, "Step": period/160},
                "Postprocess": {"p": at("0, 0", "pressure")}})
    if not has_heat:
        case = merged(case, {"Physics": {"Heat transfer": None}, "Initial conditions": {"temperature": None},
                             "Materials": {"air": {"Density": "thermodynamic_pressure/(287*300)"}}})
    for row in run(case, ranks=ranks).rows[1:]:
        assert row["p"] == approx(10 * cos(2*pi*row["time"]/period), abs=0.08)


def test_a_gas_at_rest_thins_with_height(run):
    result = run(air({
        "Mesh": {"Upper corner": "1e3, 1e4", "Cells": "1, 8"}, "Discretization": {"Degree": 4},
        "Physics": {"Compressible flow": {"Gravity": "0, -10", "Closed": "true", "Mean density": 1}},
        "Materials": {"air": {"Viscosity": 1e8, "Conductivity": 1e9}},
        "Boundary conditions": {"walls": on("all", "temperature", Value=300)},
        "Postprocess": {name: at(place, "thermodynamic_pressure") for name,
                        place in (("low", "0, 0"), ("high", "0, 1e4"))}}))
    assert log(result["low"] / result["high"]) == approx(1e5 / (287*300), rel=1e-5)


@pytest.mark.full
@pytest.mark.parametrize("Ra", [1e3, 3e4, 4e5])
def test_the_compressible_cavity_converges_from_rest(run, Ra):
    both = [run(CASES / f"low-mach/{name}-cavity.prm", "--no-checks", settings={"Ra": Ra}, ranks=2)["Nu"]
            for name in ("compressible", "heated")]
    assert both[0] == approx(both[1], rel=1e-4)


@pytest.mark.parametrize("ranks, solver", [(1, "direct"), (3, "direct"), (2, "iterative")])
def test_a_line_source_has_its_logarithm(run, ranks, solver):
    result = run(conduction({
        "Mesh": {"Lower corner": "-1, -1", "Cells": "16, 16"}, "Solver": {"Linear solver": solver},
        "Physics": {"wire": model("point source", Field="temperature", Point="0, 0", Value="2*pi")},
        "Boundary conditions": {"hot": None, "cold": on("all", "temperature", Value="-log(x^2 + y^2)/2")},
        "Postprocess": {"T": at("0.5, 0.25", "temperature"), "Q": on("all", "heat flow")}}), ranks=ranks)
    assert result["T"] == approx(-log(0.3125) / 2, rel=1e-3) and result["Q"] == approx(2*pi, rel=1e-8)


def test_a_source_on_the_axis_is_a_point(run):
    result = run(conduction({
        "Dimension": "axisymmetric", "Mesh": {"Lower corner": "0, -1", "Cells": "8, 16"},
        "Physics": {"bulb": model("point source", Field="temperature", Point="0, 0", Value="4*pi")},
        "Boundary conditions": {"hot": None, "cold": on("all", "temperature", Value="1/sqrt(x^2 + y^2)")},
        "Postprocess": {"T": at("0.5, 0.5", "temperature")}}))
    assert result["T"] == approx(sqrt(2), rel=1e-3)


def test_a_point_load_bends_a_beam(run):
    case = solid({
        "Mesh": {"Upper corner": "50, 1", "Cells": "25, 1"}, "Discretization": {"Degree": 3},
        "Physics": {"Elasticity": {"Plane": "stress"},
                    "Point load": {"Point": "50, 0.3", "Force": "0, -1e-6"}},
        "Boundary conditions": {"symmetry": None, "clamp": on("left", "displacement")},
        "Postprocess": {"sag": at("50, 0.5", "-displacement_y"),
                        "F": on("left", "reaction force", Direction="0, 1")}})
    result = run(case, ranks=2)
    assert result["sag"] == approx(4e-6 * 50**3 / 10, rel=3e-3) and result["F"] == approx(1e-6, rel=1e-6)
    assert "lies outside" in run(case, settings={"Physics/Point load/Point": "51, 0"}, status=2).err


@pytest.mark.parametrize("dim, ranks", [(2, 1), (2, 3), (3, 2)])
def test_the_eliminated_penalty_is_the_consistent_one(run, dim, ranks):
    both = [run(lid({"Mesh": {"Global refinements": 3 - dim},
                     "Physics": {"Incompressible flow": {"Pressure": name}},
                     "Postprocess": {"p": model("integral", Expression="pressure*x")}}, dim), ranks=ranks)
            for name in ("consistent penalty", "eliminated penalty")]
    assert [both[1]["u"], both[1]["p"]] == approx([both[0]["u"], both[0]["p"]], rel=1e-7)


SMALL_CAVITY = {"Ra": 1e4, "Mesh/Cells": "8, 8", "Mesh/Global refinements": 0, "Discretization/Degree": 2}


def test_steps_with_an_old_jacobian_agree_with_newtons(run):
    results = {method: run(CAVITY, "--no-checks", ranks=2, settings=SMALL_CAVITY | {"Solver/Method": method})
               for method in ("newton", "modified newton", "broyden")}
    further = {method: len(re.findall(r"\d  (?:Broyden|modified Newton)", result.out)) for method,
               result in results.items()}
    for method in ("modified newton", "broyden"):
        assert results[method]["Nu"] == approx(results["newton"]["Nu"], rel=1e-9)
    assert further["newton"] == 0 < further["broyden"] < further["modified newton"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_steady_pressure_correction_agrees_with_newtons_method(run, ranks):
    case = lid({"Materials": {"fluid": {"Viscosity": 0.02}}})
    split = run(merged(case, {"Solver": {"Coupling": "pressure correction"}}), ranks=ranks)
    assert "pressure correction  update" in split.out and split["u"] == approx(run(case)["u"], rel=1e-7)


def test_a_steady_pressure_correction_finds_the_flow_in_a_long_pipe(run):
    result = run({
        "Dimension": "axisymmetric", "Mesh": {"Upper corner": "1e-3, 2e-2", "Cells": "4, 20"},
        "Physics": {"Incompressible flow": {}}, "Materials": {"water": {"Density": 1000, "Viscosity": 1e-3}},
        "Boundary conditions": {"wall": on("right", "no slip"), "in": on("bottom", "pressure", Value=1),
                                "out": on("top", "pressure", Value=0)},
        "Solver": {"Coupling": "pressure correction"}, "Postprocess": {"Q": on("top", "flow rate")}})
    assert result["Q"] == approx(pi * 1e-12 / (8 * 1e-3 * 2e-2), rel=1e-6)
