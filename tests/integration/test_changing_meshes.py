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


def test_a_polymer_layer_finds_the_interface_of_its_viscosity(run):
    """In developed flow, Oldroyd's fluid has the shear stress of a Newtonian one."""
    polymer = model("oldroyd b", Viscosity=2, Relaxation_time=0.02)
    result = run(layers({"Physics": {"Viscoelasticity": {"Regions": "thick"}},
                         "Materials": {"thick": {"Viscosity": 3, "Polymer": polymer}}}), ranks=2)
    assert result["h"] == approx(0.4265, rel=0.01)


def test_heat_drives_an_interface_by_its_tension(run):
    """Far from the ends, the layers resist a speed U with 12 U, and their return flow with 20 U."""
    result = run(layers({
        "Physics": {"Heat transfer": {}}, "Time": {"End": 1e-6, "Step": 1e-6},
        "Initial conditions": {"temperature": "x"},
        "Materials": {name: {"Conductivity": 1, "Density": 1, "Specific heat": 1}
                      for name in ("thin", "thick")},
        "Boundary conditions": {"in": {"Value": "0, 0"}, "out": {"Model": "no slip"},
                                "skin": {"Surface tension": "10 + 0.48*temperature"},
                                "ends": on("left, right", "temperature", Value="x")},
        "Postprocess": {"u": at("2, 0.5", "velocity_x")}}))
    assert result["u"] == approx(0.48 / 32, rel=0.01)


def test_a_new_mesh_keeps_a_state_of_the_material(run):
    result = run(CASES / "moving-mesh/upsetting.prm", "--no-checks", settings={
        "Mesh/Cells": "3, 3", "Time/Step": 0.04, "Remeshing/Size": 0.5, "Remeshing/Distortion": 1.5})
    assert "The new mesh has" in result.out
    assert [result["least strain"], result["most strain"]] == approx([np.log(2)] * 2, rel=5e-3)


def test_view_factors_follow_a_given_motion(run):
    """A black strip of the width 1 recedes from another, to the distance 2."""
    result = run({
        "Dimension": 2,
        "Mesh": {"Upper corner": "1, 3", "Cells": "4, 3", "Regions": {"hot": "y < 1", "cold": "y > 2"},
                 "Boundaries": {"faces": "id == -1"}},
        "Physics": {"Heat transfer": {"Regions": "hot, cold"},
                    "Given mesh motion": {"Displacement": "0, t*min(max(y - 1, 0), 1)"}},
        "Materials": {"plates": {"Conductivity": 1e9, "Density": 1, "Specific heat": 1}},
        "Boundary conditions": {"held": on("bottom, top", "temperature", Value="y < 1"),
                                "enclosure": {"Boundaries": "faces", "Emissivity": 1,
                                              "Ambient temperature": 0,
                                              "Stefan-Boltzmann constant": 1}},
        "Initial conditions": {"temperature": "y < 1.5"}, "Time": {"End": 1, "Step": 0.5},
        "Postprocess": {"G": on("faces", "mean", Regions="cold", Expression="enclosure_irradiation")}})
    assert result["G"] == approx(np.sqrt(5) - 2, rel=3e-3)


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
