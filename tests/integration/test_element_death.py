"""Cells that die, the gas that they leave, and heat on a solid that deforms."""

from math import pi

import meshio
import pytest
from pytest import approx

from harness import at, merged, model, on
from small_cases import conduction, solid

HEAT = {"Density": 1, "Specific heat": 1, "Conductivity": 1}
SIGMA = {"Stefan-Boltzmann constant": 1}


def mean(expression):
    return model("mean", Expression=expression)


def receding(changes=None, dim=2):
    """One column of cells dies in each of the first two steps. The slab then settles at once."""
    return conduction(merged({
        "Physics": {"Element death": {"Quantity": "x + min(t, 2)/4", "Above": 1,
                                      "Exposed boundary": "right"}},
        "Materials": {"solid": HEAT | {"Density": 1e-9}}, "Initial conditions": {"temperature": 0},
        "Boundary conditions": {"hot": on("right", "convection", Coefficient=2,
                                          Ambient_temperature=1) | {"Value": None}},
        "Time": {"End": 4, "Step": 1},
        "Postprocess": {"Q": on("left", "heat flow"), "left": model("integral", Expression=1),
                        "gone": model("removed", Expression="x")}}, changes or {}), dim)


@pytest.mark.parametrize("dim, ranks", [(2, 1), (2, 3), (3, 2)])
def test_bare_faces_join_their_boundary(run, dim, ranks):
    result = run(receding(dim=dim), ranks=ranks)
    assert [result["Q"], result["left"], result["gone"]] == approx([1, 0.5, 0.375], rel=1e-7)


def test_dead_cells_stay_dead_through_a_checkpoint_and_refinement(run):
    case = receding({"Checkpointing": {}, "Adaptivity": {
        "Interval": 1, "Maximum refinements": 1, "Indicators": {"expression": {"Expression": "y"}}}})
    folder = run.folder / "both"
    run(merged(case, {"Time": {"End": 1}}), output=folder, ranks=3)
    result = run(case | {"Resume computation": "true"}, output=folder, ranks=2)
    assert [result["Q"], result["left"], result["gone"]] == approx([1, 0.5, 0.375], rel=1e-7)


def test_dead_cells_are_not_shown(run):
    last = sorted(run(receding()).folder.rglob("*.vtu"))[-1]
    assert meshio.read(last).points[:, 0].max() == approx(0.5)


def test_a_cavity_that_opens_radiates(run):
    """Two black plates between mirrors."""
    result = run(receding({
        "Physics": {"Element death": {"Quantity": "abs(x - 0.5)", "Above": None, "Below": 0.25,
                                      "Exposed boundary": None}},
        "Materials": {"solid": {"Conductivity": 1e7}}, "Initial conditions": {"temperature": 1},
        "Boundary conditions": {"cold": {"Value": 1}, "mirror": on("bottom, top", "symmetry"),
                                "hot": on("right", "temperature", Value=2, Coefficient=None,
                                          Ambient_temperature=None),
                                "enclosure": {"Boundaries": "exposed", "Emissivity": 1} | SIGMA}}), ranks=2)
    assert result["Q"] == approx(15, rel=1e-4)


def test_the_death_of_all_cells_ends_the_run(run):
    case = receding({"Physics": {"Element death": {"Quantity": "t", "Above": 1.5}}})
    failed = run(case, status=3)
    assert "all cells have died" in failed.err and failed["time"] == 2


def gas(**entries):
    return on("right", "gas node", **({"Gas_constant": 2, "Specific_heat": 7, "Mass": 1, "Volume": 3,
                                       "Coefficient": 0} | entries))


def chamber(changes):
    return solid(merged({
        "Physics": {"Heat transfer": {}}, "Materials": {"solid": HEAT}, "Time": {"End": 1, "Step": 0.02},
        "Initial conditions": {"temperature": 1, "gas temperature": 1}, "Output": {"Format": "none"},
        "Postprocess": {name: mean(f"gas_{name}")
                        for name in ("pressure", "volume", "temperature", "mass")}}, changes))


@pytest.mark.parametrize("law", ["hooke", "neo hookean"])
def test_a_piston_compresses_gas_adiabatically(run, law):
    result = run(chamber({
        "Materials": {"solid": {"Elasticity": {"Model": law, "Young modulus": 50}}},
        "Boundary conditions": {"symmetry": {"Boundaries": "bottom, top"}, "gas": gas(Outside_pressure="2/3"),
                                "push": on("left", "displacement", Value="1.5*t, 0")},
        "Postprocess": {"F": on("left", "reaction force", Direction="1, 0"),
                        "d": at("1, 0.5", "displacement_x")}}), ranks=2)
    assert result["volume"] == approx(3 - result["d"], rel=1e-9)
    assert result["pressure"] == approx(2 / 3 * (3 / result["volume"])**1.4, rel=5e-4)
    assert result["F"] == approx(result["pressure"] - 2/3, rel=1e-8)


def test_a_vessel_is_filled_and_one_is_vented(run):
    rigid = {"Physics": {"Elasticity": None}, "Materials": {"solid": {"Elasticity": None}}}
    filled = run(chamber(rigid | {"Boundary conditions": {"gas": gas(Mass_source=2, Source_temperature=4)}}))
    assert filled["temperature"] == approx((5 + 2*7*4) / 15, rel=1e-9)
    vented = run(chamber(rigid | {"Boundary conditions": {"gas": gas(Mass_source="-gas_pressure")}}))
    assert vented["temperature"] == approx(vented["mass"]**0.4, rel=3e-4) and vented["mass"] < 0.6


def test_the_gas_gets_the_mass_and_the_room_of_a_solid(run):
    result = run(chamber({
        "Physics": {"Elasticity": None, "Gas release": {"Node": "gas"},
                    "Element death": {"Quantity": "t*(x < 0.5)", "Above": 0.49}},
        "Materials": {"solid": {"Elasticity": None, "Density": "3 - 2*t"}},
        "Boundary conditions": {"gas": gas()}}), ranks=2)
    assert [result["mass"], result["volume"],
            result["temperature"]] == approx([2.5, 3.5, (5 + 7*1.5) / 12.5], rel=1e-9)


def test_heat_crosses_the_true_shape_of_a_solid(run):
    """The block is twice as long and 0.6 as wide, and has turned by a right angle."""
    result = run(solid({
        "Physics": {"Heat transfer": {}},
        "Materials": {"solid": {"Conductivity": "3, 50", "Elasticity": {"Model": "neo hookean"}}},
        "Initial conditions": {"displacement": "-0.6*y - x, 2*x - y"},
        "Boundary conditions": {"symmetry": None,
                                "shape": on("all", "displacement", Value="-0.6*y - x, 2*x - y"),
                                "hot": on("left", "temperature", Value=1),
                                "air": on("right", "convection", Coefficient=4, Ambient_temperature=0)},
        "Postprocess": {"Q": on("right", "heat flow")}}))
    assert result["Q"] == approx(0.6 / (2/3 + 1/4), rel=1e-9)


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("law, radius", [("neo hookean", 1.5), ("hooke", 1)])
def test_radiation_sees_a_tube_that_has_swollen(run, ranks, law, radius):
    """The bore of radius 1 grows to 1.5 within a wall of radius 2. A small strain leaves it as it is."""
    result = run(solid({
        "Dimension": "axisymmetric",
        "Mesh": {"Lower corner": "0.5, 0", "Upper corner": "2.5, 1", "Cells": "4, 2",
                 "Regions": {"tube": "x < 1", "wall": "x > 2"}, "Boundaries": {"faces": "id == -1"}},
        "Physics": {"Elasticity": {"Regions": "tube"}, "Heat transfer": {"Regions": "tube, wall"}},
        "Materials": {"solid": {"Conductivity": 1e8, "Elasticity": {"Model": law}}},
        "Boundary conditions": {"symmetry": {"Boundaries": "bottom, top"},
                                "swell": on("left, faces", "displacement", Value="x/2, 0"),
                                "hot": on("left", "temperature", Value=2),
                                "cold": on("right", "temperature", Value=1),
                                "enclosure": {"Boundaries": "faces", "Emissivity": 0.5} | SIGMA},
        "Postprocess": {"Q": on("right", "heat flow"), "supply": on("left", "heat flow", Scale=-1)}}),
        ranks=ranks)
    assert result["Q"] == approx(2*pi*radius*15 / (2 + radius/2), rel=2e-3)
    assert result["supply"] == approx(result["Q"], rel=1e-6)


def test_a_vessel_that_runs_empty_ends_the_run(run):
    failed = run(chamber({"Physics": {"Elasticity": None}, "Materials": {"solid": {"Elasticity": None}},
                          "Boundary conditions": {"gas": gas(Mass_source=-3)}}), status=3)
    assert "run out" in failed.err and failed["time"] == approx(1 / 3, rel=1e-3)
