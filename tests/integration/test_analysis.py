"""Folds, eigenvalues and sensitivities."""

import csv
from math import pi

import meshio
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from harness import CASES, CAVITY, at, model, on
from small_cases import conduction

FOLDER = CASES / "analysis"


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.full
def test_bratu_loses_its_stability_at_the_fold(run, ranks):
    rows = run(FOLDER / "bratu.prm", ranks=ranks).rows
    top = max(rows, key=lambda row: row["lambda"])
    assert [top["lambda"], rows[-1]["fold"]] == approx([6.808124423] * 2, rel=1e-7)
    assert abs(top["growth"]) < 1e-4 and rows[-1]["lambda"] == 2
    assert all((row["growth"] > 0) == (row["centre"] > top["centre"]) for row in rows if row is not top)


def test_a_branch_with_two_folds(run):
    """T^3 - 3 T = c  turns at c = 2 and -2."""
    result = run({
        "Dimension": 2, "Constants": {"c": 5},
        "Physics": {"Heat transfer": {"Heat source": "c + 3*temperature - temperature^3"}},
        "Materials": {"rod": {"Conductivity": 100}}, "Initial conditions": {"temperature": -3},
        "Solver": {"Continuation": {"Constant": "c", "Start": -5, "Method": "arclength"}},
        "Postprocess": {"T": at("0, 0", "temperature"), "first": model("fold"),
                        "second": model("fold", Number=2)}})
    assert [result["first"], result["second"], result["c"]] == approx([2, -2, 5], rel=1e-9)
    assert all(row["T"]**3 - 3 * row["T"] == approx(row["c"], abs=1e-8) for row in result.rows)


def test_the_onset_of_convection_and_its_mode(run):
    result = run(FOLDER / "rayleigh-benard.prm", ranks=2)
    assert result["onset"] == approx(1707.762, rel=1e-6)
    mode = meshio.read(result.folder / "modes/solution/solution-00000.0000.vtu")
    shape = np.cos(3.117 * mode.points[:, 0]) * np.sin(pi * mode.points[:, 1])
    assert abs(np.corrcoef(shape, mode.point_data["temperature"].ravel())[0, 1]) > 0.99


def modes(count):
    return {f"{part} {k}": model("eigenvalue", Mode=k, Part=part)
            for k in range(1, count + 1) for part in ("growth rate", "frequency")}


@pytest.mark.parametrize("length, ranks", [(1, 1), (1e-6, 3)])
def test_the_modes_of_conduction(run, length, ranks):
    result = run(conduction({
        "Mesh": {"Upper corner": f"{length}, {0.8 * length}", "Cells": "2, 1"},
        "Discretization": {"Degree": 8},
        "Materials": {"solid": {"Conductivity": 3, "Density": 2, "Specific heat": 1e3}},
        "Stability": {"Modes": 3}, "Postprocess": modes(3)}), ranks=ranks)
    exact = [-1.5e-3 * (pi / length)**2 * n for n in (1, 1 + 1 / 0.64, 4)]
    assert [result[f"growth rate {k}"] for k in (1, 2, 3)] == approx(exact, rel=1e-7)


def test_the_modes_of_a_slab_that_is_tied_to_a_network(run):
    """The rod is a film with a Biot number of 1, so the rate is -m^2 with  tan m = -m."""
    case = conduction({
        "Mesh": {"Cells": "2, 1"}, "Discretization": {"Degree": 7},
        "Physics": {"far": model("network node", Temperature=1),
                    "rod": model("rod", From="far", To="near", Length=2, Area=1, Conductivity=2)},
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Boundary conditions": {"hot": None, "tie": on("right", "network tie", Node="near", Coefficient=1e4)},
        "Stability": {"Modes": 1}, "Postprocess": modes(1)})
    biot = 1 / (1 + 1e-4)
    root = brentq(lambda m: np.tan(m) + m / biot, 2, 3)
    assert run(case, ranks=2)["growth rate 1"] == approx(-root**2, rel=1e-7)
    assert "no adjoint" in run(case | {"Constants": {"k": 1}, "Sensitivities": {"Result": "T"},
                                       "Postprocess": {
        "T": at("1, 0", "k*temperature")}}, status=2).err


def test_a_wave_that_is_carried_around_has_a_frequency(run):
    result = run(conduction({
        "Discretization": {"Degree": 6}, "Physics": {"Given flow": {"Velocity": "2, 0"}},
        "Materials": {"solid": {"Conductivity": 1, "Density": 1, "Specific heat": 1}},
        "Boundary conditions": dict.fromkeys(conduction()["Boundary conditions"]) | {
            "periodic": {"Boundaries": "left, right"}, "floor": on("bottom", "temperature", Value=0)},
        "Stability": {"Modes": 3}, "Postprocess": modes(3)}), ranks=2)
    assert [result["growth rate 3"], result["frequency 3"],
            result["frequency 1"]] == approx([-4.25 * pi**2, 2, 0], rel=1e-7)


def derivatives(result):
    with open(result.folder / "sensitivities.csv") as file:
        return {row["constant"]: float(row["derivative"]) for row in csv.DictReader(file)}


def test_sensitivities_to_a_material_a_boundary_value_and_a_length(run):
    """The heat through a wall is  T (k + k T / 2) / L."""
    result = run(conduction({
        "Constants": {"k": 3, "T": 2, "L": 0.5, "n": 4, "unused": 0}, "Discretization": {"Degree": 6},
        "Mesh": {"Upper corner": "L, 1", "Cells": "n, 1"},
        "Materials": {"solid": {"Conductivity": "k*(1 + temperature)"}},
        "Boundary conditions": dict.fromkeys(conduction()["Boundary conditions"]) | {
            "wall": on("left, right", "temperature", Value="T*(1 - x/L)")},
        "Sensitivities": {"Result": "Heat"}, "Postprocess": {"heat": on("right", "heat flow")}}), ranks=2)
    assert derivatives(result) == approx({"k": 8, "T": 18, "L": -48, "n": float("nan"), "unused": 0},
                                         rel=1e-7, nan_ok=True)


@pytest.mark.parametrize("case, name, constants, settings", [
    (CAVITY, "Nu", {"Ra": 1e4, "Pr": 0.71}, {"Mesh/Global refinements": 1}),
    (CASES / "flow/power-law-pipe.prm", "Q", {"n": 0.6}, {}),
    (CASES / "moving-mesh/die-swell-round.prm", "swell", {"L": 2}, {"n": 3})])
def test_sensitivities_agree_with_differences_of_whole_runs(run, case, name, constants, settings):
    settings = settings | constants | {"Solver/Tolerance": 1e-13}
    found = derivatives(run(case, "--no-checks", settings=settings | {"Sensitivities/Result": name}, ranks=2))
    for constant, value in constants.items():
        above, below = (run(case, "--no-checks", settings=settings | {constant: value * (1 + step)})[name]
                        for step in (2e-4, -2e-4))
        print(constant, found[constant] / ((above - below) / (4e-4 * value)) - 1)
        assert found[constant] == approx((above - below) / (4e-4 * value), rel=1e-6)


@pytest.mark.parametrize("changes, message", [
    ({"Postprocess": modes(1)}, "needs a section Stability"),
    ({"Stability": {"Find onset": "true"}}, "needs a natural"),
    ({"Stability": {}, "Time": {"End": 1, "Step": 1}}, "for a steady case"),
    ({"Sensitivities": {"Result": "nothing"}}, "Nothing under Postprocess"),
    ({"Constants": {"c": 1}, "Adaptivity": {},
      "Solver": {"Continuation": {"Constant": "c", "Start": 0, "Method": "arclength"}}}, "keeps its mesh")])
def test_bad_analyses_are_refused(run, changes, message):
    assert message in run(conduction(changes), status=2).err
