"""The time schemes, the choice of steps, and what a transient run writes."""

import re
from math import exp, log, pi, sin

import pytest
from pytest import approx

from harness import CASES, at, error, merged, model, on
from small_cases import channel, conduction

SCHEMES = [({"Scheme": "bdf2"}, 2), ({"Scheme": "backward euler"}, 1), ({"Scheme": "trapezoid"}, 2),
           ({"Scheme": "theta", "Theta": 0.7}, 1)]


def bar(time, changes=None):
    """T = exp(-pi^2 t / 10) sin(pi x)."""
    return merged(conduction({
        "Mesh": {"Cells": "4, 1"}, "Discretization": {"Degree": 6},
        "Materials": {"solid": {"Density": 2, "Specific heat": 5}},
        "Initial conditions": {"temperature": "sin(pi*x)"},
        "Boundary conditions": {"hot": {"Value": 0}},
        "Time": time, "Output": {"Format": "none"},
        "Postprocess": {"T": at("0.5, 0.5", "temperature"),
                        "error": error("temperature", "exp(-pi^2*t/10)*sin(pi*x)")}}), changes or {})


def driven_bar(time):
    exact = "exp(-x)*cos(t/5 - x)"
    return bar(time, {
        "Initial conditions": {"temperature": exact},
        "Boundary conditions": {"cold": {"Value": exact}, "hot": {"Value": exact}},
        "Postprocess": {"error": error("temperature", exact)}})


def driven_flow(time):
    """Space holds this solution exactly."""
    exact = "y^2*cos(2*t), x^2*cos(2*t)"
    force = ("-4*y^2*sin(2*t) + 4*x^2*y*cos(2*t)^2 - cos(2*t) + exp(t), "
             "-4*x^2*sin(2*t) + 4*x*y^2*cos(2*t)^2 - cos(2*t)")
    return channel({
        "Physics": {"Incompressible flow": {"Body force": force}},
        "Initial conditions": {"velocity": exact}, "Time": time, "Output": {"Format": "none"},
        "Boundary conditions": {"walls": on("all", "velocity", Value=exact)},
        "Postprocess": {"error": error("velocity", exact)}})


@pytest.mark.parametrize("case", [bar, driven_bar, driven_flow])
@pytest.mark.parametrize("scheme, order", SCHEMES)
def test_a_scheme_has_its_order(run, case, scheme, order):
    coarse, fine = (run(case(scheme | {"End": 1, "Step": 1 / n})) for n in (64, 128))
    found = log(coarse["error"] / fine["error"], 2)
    print(case.__name__, scheme, round(found, 2))
    assert found == approx(order, abs=0.1)
    assert (fine["step"], fine["time"]) == (128, 1)


@pytest.mark.parametrize("scheme, order", SCHEMES)
def test_the_error_follows_the_tolerance(run, scheme, order):
    loose, tight = (run(bar(scheme | {"End": 2, "Step": 1e-4, "Tolerance": tolerance}))
                    for tolerance in (1e-4, 1e-6))
    assert log(loose["error"] / tight["error"], 100) == approx(order / (order + 1), abs=0.1)
    assert tight["error"] < 1e-6 * tight["step"]


def test_steps_shrink_for_a_pulse_and_grow_after_it(run):
    result = run(bar({"End": 10, "Step": 0.5, "Tolerance": 1e-5}, {
        "Physics": {"Heat transfer": {"Heat source": "10*exp(-((t - 2)/0.2)^2)"}},
        "Initial conditions": {"temperature": "x"}, "Boundary conditions": None,
        "Postprocess": {"mean": model("mean", Expression="temperature")}}), ranks=2)
    times = [row["time"] for row in result.rows]
    steps = {end: end - start for start, end in zip(times, times[1:])}
    assert min(step for end, step in steps.items() if 1.5 < end < 2.5) < max(steps.values()) / 10
    assert result["mean"] == approx(0.5 + 0.2 * pi**0.5, rel=1e-3)


def test_a_failed_step_leaves_no_trace(run):
    """dT/dt = T^2 from T = 1 has no implicit step of more than 1/4."""
    def blow_up(step):
        return run(bar({"End": 0.6, "Step": step, "Scheme": "backward euler"}, {
            "Physics": {"Heat transfer": {"Heat source": "10*temperature^2"}},
            "Discretization": {"Degree": 1},
            "Initial conditions": {"temperature": 1}, "Boundary conditions": None}))
    result = blow_up(0.6)
    assert "rolled back" in (result.folder / "log.txt").read_text()
    assert result["time"] == 0.6
    for old, new in zip(result.rows[1:], result.rows[2:]):
        assert (new["T"] - old["T"]) / (new["time"] - old["time"]) == approx(new["T"]**2, rel=1e-8)


def test_a_blow_up_ends_with_an_error_and_keeps_its_rows(run):
    result = run(bar({"End": 2, "Step": 0.01, "Tolerance": 1e-4}, {
        "Physics": {"Heat transfer": {"Heat source": "10*temperature^2"}},
        "Discretization": {"Degree": 1},
        "Initial conditions": {"temperature": 1}, "Boundary conditions": None}), status=3)
    assert "No step from" in result.err and result["time"] == approx(1, abs=0.02)


def test_a_uniform_field_takes_steps_by_its_change_in_time(run):
    result = run(bar({"End": 1, "Step": 0.01, "Tolerance": 1e-5}, {
        "Physics": {"Heat transfer": {"Heat source": "-10*(temperature - 300)"}},
        "Initial conditions": {"temperature": 301}, "Boundary conditions": None}))
    assert result["T"] == approx(300 + exp(-1), abs=1e-3) and result["step"] < 200


def test_fields_are_written_at_the_given_times(run):
    result = run(bar({"End": 1, "Step": 0.01, "Tolerance": 1e-6},
                     {"Output": {"Format": "vtu", "Times": "0.123, 0.7", "Interval": 0.5}}))
    written = re.findall('timestep="(.*?)"', (result.folder / "solution.pvd").read_text())
    assert [float(time) for time in written] == [0, 0.123, 0.5, 0.7, 1]
    row = next(row for row in result.rows if row["time"] == 0.123)
    assert row["T"] == approx(exp(-pi**2 * 0.0123), rel=1e-4)


def test_a_run_stops_at_its_steady_state(run):
    result = run(bar({"End": 1e6, "Step": 0.1, "Tolerance": 1e-4, "Steady tolerance": 1e-7},
                     {"Boundary conditions": {"hot": {"Value": 1}}}))
    assert result["time"] < 1e3 and result["T"] == approx(0.5, abs=1e-7)


def test_a_run_starts_from_a_steady_solution(run):
    result = run(bar({"End": 1, "Step": 0.01, "Initial state": "steady"}, {
        "Initial conditions": None,
        "Physics": {"Heat transfer": {"Heat source": "t > 0 ? 0 : pi^2*sin(pi*x)"}}}))
    assert result.rows[0]["T"] == approx(1) and result["error"] < 1e-4


def test_results_are_reduced_over_time(run):
    kinds = {"maximum": 1, "minimum": sin(4), "integral": 1 - sin(4 + pi / 2),
             "mean": (1 - sin(4 + pi / 2)) / 4, "last": sin(4)}
    result = run(bar({"End": 4, "Step": 0.02}, {"Postprocess": {
        kind: at("0, 0", "sin(t)") | {"Over time": kind} for kind in kinds}}))
    assert {kind: result[kind] for kind in kinds} == approx(kinds, rel=2e-4)


def test_the_heat_flow_includes_what_the_cells_store(run):
    result = run(bar({"End": 1, "Step": 0.005}, {"Postprocess": {"Q": on("left", "heat flow")}}))
    assert result["Q"] == approx(pi * exp(-pi**2 / 10), rel=1e-4)


@pytest.mark.full
def test_the_nafems_bar_agrees_on_any_number_of_ranks(run):
    one, three = (run(CASES / "conduction/transient-bar.prm", ranks=ranks) for ranks in (1, 3))
    assert [three["step"], three["T_probe"]] == approx([one["step"], one["T_probe"]], rel=1e-8)
