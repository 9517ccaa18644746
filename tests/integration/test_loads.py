"""Time steps find what the loads do, and results over time leave nothing out."""

import random
from math import exp, isnan, pi, sqrt

import pytest
from pytest import approx

from harness import ROOT, merged, model, on
from small_cases import channel, conduction

SOLVING = ROOT / "tests/fixtures/solving"


def heated(flux, time, changes=None):
    """E is the integral of the flux over time."""
    return merged(conduction({
        "Mesh": {"Cells": "4, 1"}, "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Boundary conditions": {"cold": None, "hot": on("left", "heat flux", Value=flux)},
        "Initial conditions": {"temperature": 300}, "Time": time, "Output": {"Format": "none"},
        "Postprocess": {"E": model("integral", Expression="temperature - 300")}}), changes or {})


@pytest.mark.parametrize("ranks", [1, pytest.param(3, marks=pytest.mark.full)])
def test_step_control_finds_a_pulse_in_a_table(run, ranks):
    result = run(SOLVING / "pulse-table.prm", ranks=ranks)
    assert result["E"] == approx(15, rel=1e-3)
    assert {1.03, 1.04, 1.06, 1.07} <= {round(row["time"], 12) for row in result.rows}


def test_fixed_steps_resolve_a_pulse_in_a_table(run):
    tables = {"Tables": {"q": {"File": SOLVING / "pulse.csv"}}}
    assert run(heated("q(t)", {"End": 2, "Step": 0.25}, tables))["E"] == approx(15, rel=5e-3)


@pytest.mark.parametrize("seed, pulse", enumerate([
    "t > {0} && t < {0} + {1} ? 1 : 0", "abs(t - {0}) <= {1}/2", "(t >= {0})*(t < {0} + {1})*2*y",
    "(sign(t - {0}) - sign(t - {0} - {1}))/2"]))
@pytest.mark.parametrize("tolerance", [None, 1e-3])
def test_a_square_pulse_brings_in_all_of_its_heat(run, seed, pulse, tolerance):
    numbers = random.Random(seed)
    start, width = numbers.uniform(0.2, 0.8), 10**numbers.uniform(-4, -1)
    case = heated(f"({pulse.format(start, width)})/{width}", {"End": 1, "Step": 0.1, "Tolerance": tolerance})
    assert run(case)["E"] == approx(1, rel=1e-7)


@pytest.mark.parametrize("start", [0, 300])
def test_step_control_finds_a_smooth_pulse_and_fixed_steps_warn(run, start):
    case = heated("exp(-((t - 1.234)/0.003)^2 - 0*y)", {"End": 2, "Step": 0.01, "Tolerance": 1e-4}, {
        "Initial conditions": {"temperature": start},
        "Postprocess": {"E": {"Expression": f"temperature - {start}"}}})
    assert run(case)["E"] == approx(0.003 * sqrt(pi), rel=3e-3)
    assert "jumps over a pulse" in run(merged(case, {"Time": {"Tolerance": None, "Step": 0.1}})).out


def test_step_control_resolves_a_short_triangle_after_long_steps(run):
    case = heated("100*max(0, 1 - abs(t - 1234.5)/0.01)", {"End": 3600, "Step": 10, "Tolerance": 1e-4})
    assert run(case)["E"] == approx(1, rel=2e-3)


def test_fixed_steps_over_whole_periods_get_a_warning(run):
    assert "jumps over a pulse" in run(heated("t - floor(t) < 0.1", {"End": 100, "Step": 10})).out


def test_a_wave_of_no_amplitude_gets_no_warning(run):
    assert "Warning" not in run(heated("1 + 0*y*sin(200*t)", {"End": 1, "Step": 0.1})).out


def test_a_dense_table_of_a_smooth_curve_takes_no_more_steps(run):
    (run.folder / "q.csv").write_text("t,q\n" + "".join(f"{i / 5000},{exp(i / 5000)}\n" for i in range(5001)))
    result = run(heated("q(t)", {"End": 1, "Step": 0.05}, {"Tables": {"q": {"File": "q.csv"}}}))
    assert len(result.rows) == 21 and result["E"] == approx(exp(1) - 1, rel=3e-3)


def test_an_integral_over_time_follows_a_jump(run):
    result = run(heated("t >= 0.45 ? 2 : 0", {"End": 1, "Step": 0.1}, {"Postprocess": {
        "in": on("left", "heat flow", Scale=-1, Over_time="integral")}}))
    assert [result["E"], result["in"]] == approx([1.1, 1.1], rel=1e-9)


@pytest.mark.parametrize("wall, ranks", [("t > 1 ? 310 : 300", 1), ("t > 1 ? 310 : 300", 3),
                                         ("300 + 10*erfc(50 - 10*t)/2", 1)])
def test_no_state_is_steady_before_its_load(run, wall, ranks):
    result = run(SOLVING / "steady-before-load.prm", settings={"Boundary conditions/w/Value": wall},
                 ranks=ranks)
    assert result["E"] == approx(10, rel=1e-3) and result["time"] < 20


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_maximum_over_time_includes_the_start(run, ranks):
    assert run(SOLVING / "maximum-over-time.prm", ranks=ranks)["peak"] == approx(1000)


@pytest.mark.parametrize("inertia, slowest", [("true", 0), ("false", 0.5)])
def test_the_start_counts_only_where_it_is_no_guess(run, inertia, slowest):
    result = run(channel({
        "Physics": {"Incompressible flow": {"Inertia": inertia, "Body force": "3, 0"}},
        "Boundary conditions": {"ends": on("left, right", "periodic")}, "Time": {"End": 0.2, "Step": 0.1},
        "Postprocess": {"u": model("mean", Expression="velocity_x", Over_time="minimum")}}))
    assert result["u"] == approx(slowest, abs=1e-9)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_probe_that_the_mesh_leaves_turns_nan(run, ranks):
    rows = run(SOLVING / "probe-left-behind.prm", ranks=ranks).rows
    assert rows[1]["a"] == approx(0.9) and isnan(rows[-1]["a"]) and rows[-1]["time"] == 1


@pytest.mark.parametrize("settings, ranks", [
    ({"Time/Step": 0.02}, 1), ({"Mesh/Cells": "8, 8", "Time/Step": 0.05}, 3),
    ({"Time/Scheme": "backward euler", "Time/Step": 0.05}, 1)])
def test_pressure_correction_settles_at_the_coupled_solution(run, settings, ranks):
    result = run(SOLVING / "pressure-correction-channel.prm", settings={"Time/End": 3} | settings,
                 ranks=ranks)
    assert [result["Q"], result["p"]] == approx([1, 1.2], rel=1e-4)


def test_pressure_correction_loses_no_flow_in_a_creeping_channel(run):
    result = run(SOLVING / "pressure-correction-channel.prm", settings={
        "Mesh/Upper corner": "10, 1", "Mesh/Cells": "10, 2", "Materials/m/Viscosity": 100, "Time/End": 1,
        "Time/Step": 0.05, "Boundary conditions/in/Value": "6*y*(1 - y)*sin(t), 0"})
    assert result["Q"] == approx(-result["Qin"], rel=3e-3)
