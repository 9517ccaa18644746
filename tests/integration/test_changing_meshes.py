"""Interfaces between liquids, melting fronts, new meshes, and the fields of other runs."""

import numpy as np
import pytest
from pytest import approx

from harness import CASES, at, merged, model, on
from small_cases import conduction


def layers(changes):
    return merged({
        "Dimension": 2,
        "Mesh": {"Upper corner": "4, 1", "Cells": "16, 8", "Regions": {"thin": "y < 0.5", "thick": "y > 0.5"},
                 "Boundaries": {"interface": "id == -1"}},
        "Physics": {"Incompressible flow": {"Inertia": "false"}, "Mesh smoothing": {}},
        "Materials": {"thin": {"Regions": "thin", "Viscosity": 1},
                      "thick": {"Regions": "thick", "Viscosity": 5}},
        "Boundary conditions": {"in": on("left", "velocity", Value="6*y*(1 - y), 0"),
                                "walls": on("bottom, top", "no slip"), "out": on("right", "outflow"),
                                "skin": on("interface", "free surface"), "slide": on("right", "mesh slip")},
        "Postprocess": {"h": on("right", "integral", Regions="thin", Expression=1)}}, changes)


@pytest.mark.parametrize("ranks", [1, 3])
def test_two_layers_find_their_interface(run, ranks):
    assert run(layers({}), ranks=ranks)["h"] == approx(0.4265, rel=0.005)


def test_the_pressure_jumps_into_a_bubble_at_rest(run):
    result = run(CASES / "moving-mesh/rising-bubble.prm", "--no-checks", ranks=2, settings={
        "h": 0.1, "Physics/Incompressible flow/Body force": "0, 0", "Time/End": 0.03,
        **{f"Postprocess/{name}/{key}": value for name, place in (("in", "0.6, 0.5"), ("out", "0.9, 0.5"))
           for key, value in at(place, "pressure").items()}})
    assert result["in"] - result["out"] == approx(24.5 / 0.25, rel=1e-3)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_front_moves_as_neumann_says(run, ranks):
    result = run(CASES / "phase-change/tracked-front.prm", ranks=ranks)
    assert result["front"] == approx(0.75, rel=1e-4)


def stretched(changes=None):
    """A formula draws one end of a block out to four times its length. The temperature stays x y."""
    return merged({
        "Dimension": 2, "Mesh": {"Cells": "3, 3", "Regions": {"low": "y < 0.3"}},
        "Physics": {"Heat transfer": {}, "Mesh smoothing": {}},
        "Materials": {"block": {"Conductivity": 1, "Density": 1, "Specific heat": 1}},
        "Initial conditions": {"temperature": "x*y"},
        "Boundary conditions": {"heat": on("all", "temperature", Value="x*y"),
                                "slide": on("bottom, top", "mesh slip"),
                                "pull": on("right", "mesh displacement", Value="3*t*x, 0")},
        "Remeshing": {"Size": 0.5, "Distortion": 1.5}, "Time": {"End": 1, "Step": 0.05},
        "Postprocess": {"area": model("integral", Regions="low", Expression=1),
                        "miss": model("maximum", Expression="abs(temperature - x*y)")}}, changes or {})


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_new_mesh_keeps_names_formulas_and_fields(run, ranks):
    result = run(stretched(), ranks=ranks)
    assert result.out.count("The new mesh has") >= 2
    assert result["area"] == approx(4 / 3, rel=1e-9) and result["miss"] < 1e-6


def test_a_remeshed_run_is_resumed_on_other_ranks(run):
    folder = run.folder / "both"
    run(stretched({"Time": {"End": 0.5}, "Checkpointing": {}}), output=folder)
    result = run(stretched({"Resume computation": "true", "Checkpointing": {}}), output=folder, ranks=2)
    assert result["area"] == approx(4 / 3, rel=1e-9) and result["miss"] < 1e-6


def test_a_failed_remeshing_leaves_a_checkpoint(run):
    folder = run.folder / "both"
    failed = run(stretched({"Remeshing": {"Size": "0.5 - x"}}), output=folder, status=3)
    assert "Size is not positive" in failed.err
    assert run(stretched({"Resume computation": "true"}), output=folder)["area"] == approx(4 / 3, rel=1e-9)


def test_a_new_mesh_keeps_the_volume_of_a_drop(run):
    case = CASES / "moving-mesh/drop-from-orifice.prm"
    result = run(case, "--no-checks", settings={
        "Mesh/Global refinements": 1, "Time/End": 6, "Time/Tolerance": 1e-2, "Remeshing/Size": 0.3,
        "Remeshing/Distortion": 1.4})
    assert "The new mesh has" in result.out
    assert result["volume"] == approx(2 * np.pi / 3 + 0.6 * np.pi, rel=2e-3)


PARABOLA = {"Physics": {"Heat transfer": {"Heat source": -2}}, "Checkpointing": {}}


def test_a_case_starts_from_a_run_on_another_mesh(run):
    first = run(conduction(PARABOLA), ranks=2)
    result = run(conduction({
        "Start from": first.folder, "Mesh": {"Cells": "3, 5"}, "Time": {"End": 1e-9, "Step": 1e-9},
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Postprocess": {"T": at("0.4, 0.3", "temperature")}}), ranks=3)
    assert result["T"] == approx(0.16, abs=1e-7)


def test_a_field_of_another_run_is_a_coefficient(run):
    """T'' = -x^2."""
    first = run(conduction(PARABOLA))
    case = conduction({
        "Stored fields": {"before": {"Run": first.folder, "Field": "temperature"}},
        "Mesh": {"Cells": "3, 2"}, "Discretization": {"Degree": 4},
        "Physics": {"Heat transfer": {"Heat source": "before(x, y)"}},
        "Postprocess": {"T": at("0.4, 0.3", "temperature")}})
    assert run(case, ranks=2)["T"] == approx((13 * 0.4 - 0.4**4) / 12, rel=1e-9)
    assert "Give a value for Outside" in run(merged(case, {"Mesh": {"Upper corner": "2, 1"}}), status=2).err
