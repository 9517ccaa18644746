"""All ways of solving lead to the same solution, and a failure is never a success."""

import re

import pytest
from pytest import approx

from harness import CAVITY, at, on
from small_cases import conduction

SMALL_CAVITY = {"Ra": 4e3, "Discretization/Degree": 2, "Solver/Continuation/Start": 1e3}


def bratu(load):
    """Without a solution beyond the fold at 6.808124."""
    return conduction({
        "Constants": {"load": load},
        "Discretization": {"Degree": 4},
        "Physics": {"Heat transfer": {"Heat source": "load*exp(temperature)"}},
        "Boundary conditions": {"hot": None, "cold": {"Boundaries": "all"}}})


@pytest.mark.parametrize("entry, value, sign", [
    ("Method", "picard", "Picard"), ("Method", "newton", "Newton"),
    ("Coarse levels first", "false", "256 cells"), ("Reuse factors", "false", "factorized")])
def test_settings_change_the_way_and_not_the_result(run, entry, value, sign):
    default = run(CAVITY, "--no-checks", settings=SMALL_CAVITY)
    other = run(CAVITY, "--no-checks", settings=SMALL_CAVITY | {f"Solver/{entry}": value})
    assert other["Nu"] == approx(default["Nu"], rel=1e-8)
    assert sign in other.out
    assert ("64 cells" in other.out) == (entry != "Coarse levels first")
    assert ("GMRES" in other.out) == (entry != "Reuse factors")


def test_a_linear_case_takes_one_iteration(run):
    assert run(conduction())["nonlinear_iterations"] == 1


@pytest.mark.parametrize("contrast, ranks", [(1, 1), (1, 2), (1e7, 1), (1e7, 2)])
def test_single_precision_factors_cost_no_accuracy(run, contrast, ranks):
    """A good conductor between two poor ones is beyond single precision."""
    result = run(conduction({
        "Mesh": {"Cells": "80, 80"},
        "Materials": {"solid": {"Conductivity": f"abs(x - 0.5) < 0.25 ? {contrast} : 1"}},
        "Boundary conditions": {"hot": on("right", "heat flux")},
        "Postprocess": {"T": at("1, 0.3", "temperature")}}), ranks=ranks)
    assert ("Single precision does not suffice" in result.out) == (contrast > 1)
    assert result["T"] == approx(0.5 + 0.5 / contrast, rel=1e-11 * contrast)


def test_newton_converges_quadratically(run):
    log = run(bratu(6), settings={"Solver/Reuse factors": "false"}).out
    updates = [float(text) for text in re.findall(r"update (\S+)", log)]
    assert len(updates) >= 4
    assert all(later < 2 * earlier**2 for earlier, later in zip(updates, updates[1:]))


def test_the_line_search_tames_a_steep_conductivity(run):
    result = run(conduction({
        "Mesh": {"Cells": "16, 1", "Transform": "x^4, y"}, "Discretization": {"Degree": 4},
        "Materials": {"solid": {"Conductivity": "exp(8*temperature)"}},
        "Postprocess": {"Q": on("left", "heat flow")}}))
    assert result["Q"] == approx((2.718281828459045**8 - 1) / 8, rel=1e-6)


def test_continuation_reports_on_the_way(run):
    result = run(CAVITY, settings={"Solver/Continuation/Report at": "1e5, 1e4"})
    assert [row["Ra"] for row in result.rows] == [1e4, 1e5, 1e6]
    assert [row["Nu"] for row in result.rows] == approx([2.24475, 4.52164, 8.8252], rel=5e-5)
    assert (result.folder / "solution.pvd").read_text().count(".pvtu") == 3


def test_continuation_creeps_up_to_a_fold_and_keeps_its_rows(run):
    case = bratu(7) | {"Solver": {"Continuation": {"Constant": "load", "Start": 0, "Report at": 1}},
                       "Postprocess": {"T": at("0.5, 0.5", "temperature")}}
    result = run(case, status=3)
    reached = float(re.search(r"no further than load = ([\d.]+\d)", result.err)[1])
    assert reached == approx(6.808124, rel=1e-3)
    assert [row["load"] for row in result.rows] == [1]
    assert "no further" in (result.folder / "log.txt").read_text()


@pytest.mark.parametrize("method", ["automatic", "picard"])
@pytest.mark.parametrize("load", [7, 8, 12, 30])
def test_a_diverging_iteration_is_never_taken_for_a_solution(run, method, load):
    assert "failed" in run(bratu(load), settings={"Solver/Method": method}, status=3).err


def test_a_case_without_a_solution_fails_on_all_ranks_with_one_message(run):
    result = run(bratu(7), status=3, ranks=2)
    assert result.err.count("The nonlinear solver failed") == 1
    assert result.rows == []
