"""A field that leaves the bounds of its data gets a warning, and Keep bounds holds it within them."""

import pytest
from pytest import approx

from harness import ROOT, error, merged, model, on
from small_cases import conduction

SOLVING = ROOT / "tests/fixtures/solving"
KEEP = {"Physics/Heat transfer/Keep bounds": "true"}


def extremes(field):
    return {"low": model("minimum", Expression=field), "high": model("maximum", Expression=field)}


def swept(changes=None):
    """A step in the temperature is carried across the cells."""
    return merged(conduction({
        "Mesh": {"Cells": "10, 10"},
        "Physics": {"given flow": {"Velocity": "1, 0.6"}, "Heat transfer": {"SUPG": "true"}},
        "Materials": {"solid": {"Conductivity": 1e-5, "Density": 1, "Specific heat": 1}},
        "Boundary conditions": {"cold": {"Value": 300}, "hot": {"Boundaries": "bottom", "Value": 310}},
        "Postprocess": {name: result | {"Boundaries": "right, top"}
                        for name, result in extremes("temperature").items()}}), changes or {})


@pytest.mark.parametrize("ranks", [1, 3])
def test_wiggles_get_a_warning_that_names_their_cure(run, ranks):
    result = run(swept(), ranks=ranks)
    assert "Physics/Heat transfer/Keep bounds = true" in result.out and result["high"] > 310.1
    result = run(swept(), settings=KEEP, ranks=ranks)
    assert 299.9 < result["low"] and result["high"] < 310.1 and "data keep it" not in result.out


@pytest.mark.parametrize("changes", [
    {"Physics": {"Heat transfer": {"Heat source": "x > 0.5 && y > 0.75 ? 30 : 0"}}},
    {"Physics": {"Heat transfer": {"Heat source": -30}}},
    {"Boundary conditions": {"lid": on("top", "heat flux", Value=5)}},
    {"Boundary conditions": {"lid": on("top", "convection", Coefficient=9, Ambient_temperature=-4)}},
    {"Physics": {"Heat transfer": {"Heat source": "30*temperature*(2 - temperature)"}},
     "Initial conditions": {"temperature": 2}}])
def test_a_source_may_take_a_field_beyond_its_boundary_values(run, changes):
    result = run(conduction(changes | {"Postprocess": extremes("temperature")}), ranks=2)
    assert (result["low"] < -0.1 or result["high"] > 1.1) and "Warning" not in result.out


def test_a_sudden_start_and_a_jump_at_a_corner_get_no_warning(run):
    result = run(conduction({
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}}, "Initial conditions": {"temperature": 0},
        "Boundary conditions": {"cold": {"Boundaries": "left, top"}},
        "Time": {"End": 0.1, "Step": 1e-4, "Tolerance": 1e-2}, "Postprocess": extremes("temperature")}))
    assert result.rows[1]["low"] < -0.02 and "Warning" not in result.out


def test_a_solution_within_its_bounds_keeps_its_accuracy(run):
    exact = "(exp(5*x) - 1)/(exp(5) - 1)"
    case = conduction({"Mesh": {"Cells": "16, 1"}, "Postprocess": {"error": error("temperature", exact)},
                       "Physics": {"given flow": {"Velocity": "5, 0"}, "Heat transfer": {"SUPG": "true"}},
                       "Materials": {"solid": {"Density": 1, "Specific heat": 1}}})
    assert run(case, settings=KEEP)["error"] == approx(run(case)["error"], rel=1e-9)


@pytest.mark.parametrize("is_transient", [False, True])
def test_a_smooth_peak_between_the_nodes_is_no_overshoot(run, is_transient):
    hill = "300 + 10*exp(-((y - 0.525)/0.18)^2)"
    case = swept({"Physics": {"given flow": {"Velocity": "1, 0"}},
                  "Boundary conditions": {"cold": {"Value": hill}, "hot": None}})
    if is_transient:
        case = merged(case, {"Boundary conditions": None, "Initial conditions": {"temperature": hill},
                             "Time": {"End": 0.1, "Step": 0.05}})
    result = run(case, settings=KEEP, ranks=2)
    assert result["high"] == approx(310, abs=0.05) and "Warning" not in result.out


def test_a_layer_that_the_added_diffusion_decides_gets_a_warning(run):
    case = swept({"Boundary conditions": {"hot": {"Boundaries": "right"}}})
    assert "too coarse for its layers" in run(case, settings=KEEP).out


def test_a_turning_disc_keeps_its_bounds_and_its_amount(run):
    case = {"Dimension": 2, "Mesh": {"Cells": "8, 8"}, "Materials": {"fluid": {"Density": 1}},
            "Physics": {"given flow": {"Velocity": "sin(pi*x)*cos(pi*y), -cos(pi*x)*sin(pi*y)"},
                        "Species": {"Names": "dye", "Diffusivity": 0}},
            "Initial conditions": {"dye": "(x - 0.5)^2 + (y - 0.7)^2 < 0.04"},
            "Time": {"End": 0.3, "Step": 0.05}, "Output": {"Format": "none"},
            "Postprocess": extremes("dye") | {"amount": model("integral", Expression="dye")}}
    assert '"dye" reaches' in run(case).out
    result = run(case, settings={"Physics/Species/Keep bounds": "true"}, ranks=2)
    for row in result.rows[1:]:
        assert -0.01 < row["low"] and row["high"] < 1.01
        assert row["amount"] == approx(result.rows[0]["amount"], rel=1e-9)
    assert "Warning" not in result.out


@pytest.mark.full
@pytest.mark.parametrize("ranks", [1, 3])
def test_the_overturn_keeps_its_fraction_within_bounds(run, ranks):
    rows = run(SOLVING / "van-keken.prm", "--no-checks", ranks=ranks, settings={
        "Physics/Species/Keep bounds": "true", "Postprocess/low/Model": "minimum",
        "Postprocess/low/Expression": "heavy"}).rows
    print(min(row["low"] for row in rows[1:]), max(row["overshoot"] for row in rows[1:]), rows[-1]["peak"])
    assert all(-0.01 <= row["low"] and row["overshoot"] <= 1.01 for row in rows[1:])
    assert rows[-1]["mass"] == approx(rows[0]["mass"], rel=1e-8)


@pytest.mark.full
def test_the_coolant_of_a_heat_sink_is_no_colder_than_its_inlet(run):
    result = run(SOLVING / "heat-sink.prm", ranks=2, settings=KEEP | {
        "Postprocess/hottest/Model": "maximum", "Postprocess/hottest/Expression": "temperature"})
    print(result["coldest"], result["hottest"], result["chip"])
    assert 293.15 - result["coldest"] < 0.01 * (result["hottest"] - 293.15)
    assert "too coarse for its layers" in result.out
