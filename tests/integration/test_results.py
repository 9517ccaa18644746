"""The general postprocessors, the checks, and the output folder."""

import csv
from concurrent.futures import ThreadPoolExecutor
from math import isnan, sqrt

import pytest
from pytest import approx

from harness import CAVITY, at, error, model, on, read_table
from small_cases import conduction


def test_postprocessors_give_their_closed_forms(run):
    bump = "-(temperature - 0.3137)^2 - (y - 0.777)^2"
    expected = {
        "integral": (model("integral", Expression="temperature*y"), 1),
        "wall": (on("top", "integral", Expression="temperature*normal_y"), 1 / 2),
        "mean": (model("mean", Expression="temperature^2", Scale=3), 1),
        "half mean": (model("mean", Expression="temperature", Regions="half"), 1 / 4),
        "peak": (model("maximum", Expression=f"1 {bump}"), 1),
        "low": (on("right", "minimum", Expression=f"-({bump})"), 0.6863**2),
        "slope": (at("0.25, 0.5", "grad_temperature_x * conductivity"), 1),
        "L2": (error("temperature", 0), sqrt(2 / 3)),
        "H1": (error("temperature", 0, Norm="H1", Exact_gradient="0, 0"), sqrt(2 / 3 + 2)),
        "semi": (error("temperature", None, Norm="H1 seminorm", Exact_gradient="0, 0"), sqrt(2)),
        "worst": (error("temperature", "x^2", Norm="maximum"), 1 / 4),
        "shifted": (error("temperature", "x + 5", Remove_mean="true"), 0),
        "ratio": (model("formula", Expression="two*later/half_mean"), 16),
        "later": (model("formula", Expression="integral + mean"), 2),
    }
    result = run(conduction({
        "Constants": {"two": 2},
        "Mesh": {"Upper corner": "1, 2", "Regions": {"half": "x < 0.5"}},
        "Postprocess": {name: pair[0] for name, pair in expected.items()}}), ranks=2)
    assert {name: result[name] for name in expected} == approx(
        {name: pair[1] for name, pair in expected.items()}, abs=1e-11)


def test_a_line_is_sampled_into_its_own_file(run):
    line = model("line", Start="0, 0.5", End="1.5, 0.5", Points=4,
                 Expressions="temperature, max(x, y)")
    result = run(conduction({"Postprocess": {"../mid line": line}}), ranks=2)
    rows = read_table(result.folder / "___mid_line.csv")
    assert [row["temperature"] for row in rows[:3]] == approx([0, 0.5, 1])
    assert [row["max(x, y)"] for row in rows[:3]] == approx([0.5, 0.5, 1])
    assert rows[3]["distance"] == 1.5 and isnan(rows[3]["temperature"])


@pytest.mark.parametrize("check, status", [
    ({"Expected": 0.5004, "Tolerance": 1e-3}, 0), ({"Expected": 0.5006, "Tolerance": 1e-3}, 1),
    ({"At most": 0.4}, 1), ({"At least": 0.6}, 1), ({"At least": 0.4, "At most": 0.6}, 0),
    ({"Expression": "sqrt(-temperature)", "At most": 1}, 1)])
def test_checks_set_the_exit_status(run, check, status):
    case = conduction({"Postprocess": {"T": at("0.5, 0.5", "temperature") | check}})
    assert ("MISSED" in run(case, status=status).out) == (status == 1)
    assert "MISSED" not in run(case, "--no-checks").out


def test_names_stay_text_in_the_table(run):
    names = ['a, "b"', "=1+1", "température"]
    result = run(conduction({"Postprocess": {name: at("1, 0", "temperature") for name in names}}))
    with open(result.folder / "statistics.csv", newline="") as file:
        assert next(csv.reader(file)) == [
            "step", "time", "cells", "unknowns", "nonlinear_iterations", "linear_iterations",
            "wall_seconds", 'a, "b"', "'=1+1", "température"]


def test_the_written_parameters_rerun_the_case(run):
    first = run(f"include {CAVITY}", "--no-checks", settings={"Ra": 2e4, "Discretization/Degree": 2})
    again = run(first.folder / "parameters.prm", "--no-checks")
    assert again["Nu"] == first["Nu"] and again["Ra"] == 2e4
    assert "set Inertia = true" in (first.folder / "parameters.prm").read_text()


def test_a_second_run_replaces_its_own_files_and_no_others(run):
    folder = run(conduction(), ranks=2).folder
    (folder / "solution" / "solution-mine.vtu").write_text("kept")
    run(conduction(), output=folder)
    assert sorted(file.name for file in (folder / "solution").iterdir()) == [
        "solution-00000.0000.vtu", "solution-00000.pvtu", "solution-mine.vtu"]


def test_many_runs_can_start_and_end_at_once(run):
    with ThreadPoolExecutor(8) as pool:
        assert all("Convecta" in process.stdout for process in pool.map(run.program, ["--version"] * 16))


def test_validation_writes_nothing(run):
    result = run(CAVITY, "--validate")
    assert "valid" in result.out and not result.folder.exists()


def test_the_program_describes_itself_and_its_models(run):
    listing = run.program("--list").stdout
    assert "heat transfer" in listing and "error norm" in listing
    description = run.program("--describe", "Heat-Transfer").stdout
    assert "`Heat source` (expression; W/m^3; default 0)" in description
    assert "`Conductivity`" in description
    assert run.program("--version").stdout.startswith("Convecta ")
    assert "--check-jacobian" in run.program("--help").stdout
