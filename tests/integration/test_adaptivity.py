"""Adaptive runs: their rates, their limits, their indicators, and the study of all four ways."""

import csv
import re
from math import log, pi

import pytest
from pytest import approx

from harness import CASES, CAVITY, at, error, merged, model, on
from small_cases import channel, conduction, pipe

L_SHAPE = CASES / "conduction/l-shape.prm"


def wave(adaptivity, changes=None, dim=2):
    exact = "sin(pi*x)*cos(2*pi*y)"
    gradient = "pi*cos(pi*x)*cos(2*pi*y), -2*pi*sin(pi*x)*sin(2*pi*y)" + ", 0" * (dim - 2)
    return merged(conduction({
        "Physics": {"Heat transfer": {"Heat source": f"5*pi^2*{exact}"}},
        "Boundary conditions": {"hot": {"Value": 0}}, "Adaptivity": adaptivity,
        "Postprocess": {"error": error("temperature", None, Norm="H1 seminorm", Exact_gradient=gradient,
                                       Scale="2/(sqrt(5)*pi)")}}, dim), changes or {})


def unknowns_for(rows, level):
    """Interpolated in logarithms."""
    a, b = next((a, b) for a, b in zip(rows, rows[1:]) if b["error"] <= level)
    share = log(level / a["error"]) / log(b["error"] / a["error"])
    return a["unknowns"] * (b["unknowns"] / a["unknowns"])**share


def test_hp_needs_a_third_of_the_unknowns_of_h_at_a_corner(run):
    hp = run(L_SHAPE)
    h = run(L_SHAPE, settings={"Adaptivity/Strategy": "h", "Adaptivity/Maximum unknowns": 30000})
    assert unknowns_for(hp.rows, 1e-4) < unknowns_for(h.rows, 1e-4) / 3
    assert log(unknowns_for(h.rows, 1e-4) / unknowns_for(h.rows, 1e-3), 10) == approx(1, abs=0.1)
    assert 9000 < max(row["unknowns"] for row in hp.rows) <= 10000


def test_the_meshes_do_not_depend_on_the_ranks(run):
    one, three = (run(L_SHAPE, ranks=ranks).rows for ranks in (1, 3))
    assert [row["unknowns"] for row in three] == [row["unknowns"] for row in one]


@pytest.mark.full
def test_the_fichera_corner_converges_on_two_ranks(run):
    result = run(CASES / "conduction/fichera-corner.prm", "--no-checks", ranks=2,
                 settings={"Adaptivity/Maximum unknowns": 8000})
    assert result["error"] < result.rows[0]["error"] / 40


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_kelly_estimates_the_error_at_odd_and_even_degrees(run, degree):
    result = run(wave({"Cycles": 3, "Refine fraction": 1}, {"Discretization": {"Degree": degree}}))
    assert [row["cells"] for row in result.rows] == [16, 64, 256]
    assert 0.5 < result["estimated_error"] / result["error"] < 2


@pytest.mark.parametrize("strategy", ["h", "p", "hp"])
def test_a_run_stops_at_its_tolerance(run, strategy):
    result = run(wave({"Strategy": strategy, "Tolerance": 1e-3}))
    assert result["estimated_error"] <= 1e-3 < result.rows[-2]["estimated_error"]
    assert result["error"] < 2e-3
    assert (result["cells"] == 16) == (strategy == "p") or strategy == "hp"


def test_a_limit_before_the_tolerance_gets_a_warning(run):
    result = run(wave({"Tolerance": 1e-9, "Maximum refinements": 1}))
    assert result["cells"] == 64 and "Warning" in result.out


def test_units_do_not_change_the_mesh(run):
    def cells(scale):
        return [row["cells"] for row in run(CAVITY, "--no-checks", settings={
            "Ra": 1e4, "Discretization/Degree": 2, "Mesh/Global refinements": 0, "Adaptivity/Cycles": 4,
            "Boundary conditions/hot/Value": scale, "Materials/air/Thermal expansion": 1 / scale,
            "Physics/Buoyancy/Reference temperature": scale / 2}).rows]
    assert cells(1e-7) == cells(1) == cells(1e7)


@pytest.mark.parametrize("indicator, near, far", [
    (model("expression", Expression="cell_size*(x > 0.9)"), "0.99, 0.4", "0.1, 0.4"),
    (model("boundary distance", Boundaries="top", Width=1e-3), "0.4, 0.99", "0.4, 0.1")])
def test_an_indicator_refines_where_it_is_told_to(run, indicator, near, far):
    result = run(conduction({
        "Adaptivity": {"Cycles": 8, "Maximum refinements": 3, "Indicators": {"mine": indicator}},
        "Postprocess": {"near": at(near, "cell_size"), "far": at(far, "cell_size"),
                        "Q": on("left", "heat flow"), "error": error("temperature", "x")}}), ranks=2)
    assert result["near"] == approx(1 / 32) and result["far"] > 1 / 9
    assert [result["Q"], result["error"]] == approx([1, 0], abs=1e-11)


def test_curved_boundaries_converge_with_the_degree(run):
    result = run(conduction({
        "Dimension": "axisymmetric", "Adaptivity": {"Strategy": "hp", "Tolerance": 1e-5},
        "Mesh": {"Cells": "2, 4", "Transform": "(1 + x)*cos(pi*(y - 0.5)), (1 + x)*sin(pi*(y - 0.5))"},
        "Postprocess": {"Q": on("left", "heat flow")}}), ranks=2)
    assert result["Q"] == approx(8 * pi, rel=1e-9)


def test_a_periodic_mesh_is_refined_on_one_side_only(run):
    exact = "sin(2*pi*(x + y) + 1)"
    result = run(conduction({
        "Discretization": {"Degree": 5},
        "Physics": {"Heat transfer": {"Heat source": f"(1 + 8*pi^2)*{exact} - temperature"}},
        "Boundary conditions": {"cold": None, "hot": None, "a": on("left, right", "periodic"),
                                "b": on("bottom, top", "periodic")},
        "Adaptivity": {"Indicators": {"expression": {"Expression": "x + y < 1e-9"}}},
        "Postprocess": {"error": error("temperature", exact), "own": at("1e-3, 1e-3", "cell_size"),
                        "across": at("0.999, 0.999", "cell_size")}}), ranks=3)
    assert [result["own"], result["across"]] == approx([1 / 64, 1 / 32])
    assert result["error"] < 2e-5


def test_a_conjugate_case_balances_on_hp_meshes(run):
    result = run(CASES / "convection/conjugate-cavity.prm", "--no-checks", ranks=2, settings={
        "Discretization/Degree": 2, "Adaptivity/Strategy": "hp", "Adaptivity/Cycles": 4})
    for row in result.rows:
        assert [row["through_interface"], row["out_of_fluid"]] == approx([row["into_wall"]] * 2, 1e-8)


def test_a_bingham_channel_is_refined_at_its_yield_surface(run):
    probes = {f"Postprocess/{name}/{key}": value
              for name, y in {"surface": 0.43, "plug": 0.01, "wall": 0.99}.items()
              for key, value in at(f"0.3, {y}", "cell_size").items()}
    result = run(CASES / "flow/bingham-channel-adaptive.prm", settings=probes)
    assert result["surface"] < min(result["plug"], result["wall"]) / 3


@pytest.mark.full
def test_the_mesh_follows_a_moving_source(run):
    rows = run(CASES / "conduction/moving-source.prm", ranks=2).rows
    assert rows[0]["size_at_start"] <= 1 / 31 and rows[0]["size_at_end"] == approx(1 / 8)
    assert rows[-1]["size_at_end"] <= 1 / 31 and rows[-1]["size_at_start"] == approx(1 / 8)
    assert max(row["unknowns"] for row in rows) < 2 * rows[0]["unknowns"]


@pytest.mark.parametrize("scheme", ["bdf2", "trapezoid"])
def test_a_changing_mesh_keeps_all_of_the_history(run, scheme):
    """Every mesh holds this solution exactly in space, so only the history could differ."""
    case = conduction({
        "Physics": {"Heat transfer": {"Heat source": "(x*x - 2)*exp(t)"}},
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Initial conditions": {"temperature": "x*x"},
        "Boundary conditions": {"cold": None, "hot": on("right", "heat flux", Value="2*exp(t)")},
        "Time": {"End": 1, "Step": 0.05, "Scheme": scheme},
        "Postprocess": {"mean": model("mean", Expression="temperature")}})
    moving = run(case | {"Adaptivity": {
        "Strategy": "hp", "Interval": 1, "Maximum unknowns": 400, "Maximum degree": 3,
        "Indicators": {"expression": {"Expression": "cell_size*exp(-99*(x - t)^2)"}}}}, ranks=2).rows
    assert len({row["unknowns"] for row in moving}) > 3
    assert max(row["unknowns"] for row in moving) <= 400
    assert [row["mean"] for row in moving] == approx([row["mean"] for row in run(case).rows], 1e-9)


@pytest.mark.full
def test_the_mesh_is_adapted_along_a_continuation(run):
    result = run(CAVITY, "--no-checks", settings={
        "Mesh/Global refinements": 0, "Discretization/Degree": 2, "Solver/Continuation/Start": 1e3,
        "Solver/Continuation/Report at": 1e5, "Adaptivity/Strategy": "hp", "Adaptivity/Goal": "Nu",
        "Adaptivity/Tolerance": 2e-5})
    assert result.rows[0]["unknowns"] > 948
    last = {row["Ra"]: row["Nu"] for row in result.rows}
    assert last == approx({1e5: 4.52164, 1e6: 8.8252}, rel=5e-5)


def test_a_study_shows_the_order_of_each_way(run):
    case = wave({"Maximum unknowns": 5000}, {"Postprocess": {
        "error": {"At most": 1}, "=energy": model("integral", Expression="temperature^2")}})
    (run.folder / "study").mkdir()
    run(case, "--validate")
    text = run.program("study", "case.prm", "--output", "study", ranks=2).stdout
    with open(run.folder / "study/study.csv", newline="") as file:
        last = {(row["result"], row["refinement"]): row for row in csv.DictReader(file)}
    assert len(last) == 8 and len(re.findall("extrapolated", text)) == 8
    assert float(last["error", "uniform h"]["order"]) == approx(2, abs=0.1)
    assert float(last["error", "uniform p"]["order"]) > 10
    energy = last["'=energy", "uniform h"]
    assert float(energy["error"]) == approx(abs(float(energy["value"]) - 0.25), rel=0.01)
    assert abs(float(energy["extrapolated"]) - 0.25) < float(energy["error"]) / 10


def effectivities(rows, goal, exact):
    return [row[f"{goal}_error"] / (exact - row[goal]) for row in rows]


@pytest.mark.full
def test_the_drag_reaches_six_digits(run):
    result = run(CASES / "flow/cylinder-flow-adaptive.prm", ranks=2)
    ratios = effectivities(result.rows, "drag", 5.57953523384)
    print(ratios)
    assert sum(0.5 < ratio < 2 for ratio in ratios) >= 0.7 * len(ratios)


@pytest.mark.full
def test_the_error_of_the_nusselt_number_is_estimated(run):
    result = run(CAVITY, settings={
        "Mesh/Global refinements": 0, "Discretization/Degree": 2, "Adaptivity/Strategy": "hp",
        "Adaptivity/Goal": "nu", "Adaptivity/Tolerance": 2e-6})
    ratios = effectivities(result.rows, "Nu", 8.8252)
    print(ratios)
    assert sum(0.5 < ratio < 2 for ratio in ratios) >= 0.7 * len(ratios)


GOALS = {
    "point": at("0.3, 0.6", "velocity_x*pressure"),
    "peak": model("maximum", Expression="velocity_magnitude*x*(1 - x)*y*(1 - y)"),
    "wall": on("top", "integral", Expression="shear_rate^2"),
    "force": on("right", "force", Direction="1, 2"),
    "spread": error("pressure", 0, Remove_mean="true"),
    "formula": model("formula", Expression="point^2/wall + force")}


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("base", [channel, pytest.param(pipe, marks=pytest.mark.full)])
def test_any_result_can_be_the_goal(run, base, goal):
    """The estimate is the step to the next degree, but for a remainder of third order."""
    case = base({
        "Mesh": {"Cells": "6, 6"}, "Discretization": {"Degree": 3},
        "Physics": {"Incompressible flow": {"Body force": "9*x*sin(3*y), 9*exp(x*y)",
                                            "Pressure": "discontinuous" if base is pipe else None}},
        "Boundary conditions": {"walls": on("all", "slip")}, "Postprocess": GOALS,
        "Adaptivity": {"Strategy": "p", "Refine fraction": 1, "Cycles": 2, "Goal": goal}})
    first, second = run(case, ranks=1 + (base is pipe)).rows
    assert first[f"{goal}_error"] == approx(second[goal] - first[goal], rel=0.03)
