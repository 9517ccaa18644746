"""Porous flow, low-Mach flow and phase change, alone and with the other models."""

from math import exp, sqrt

import pytest
from pytest import approx

from harness import CASES, at, merged, model, on
from small_cases import channel, conduction, everything

GEOMETRIES = [(2, 2), ("axisymmetric", 2), (3, 3)]


def along_y(value, dim):
    return f"0, {value}" + ", 0" * (dim - 2)


def duct(dimension, dim, changes):
    """Flow along y between walls without friction."""
    sides = "left, right" + ", back, front" * (dim - 2)
    return channel(merged({
        "Dimension": dimension, "Mesh": {"Cells": ", ".join("131"[:dim])},
        "Boundary conditions": {"walls": on(sides, "slip"),
                                "in": on("bottom", "velocity", Value=along_y(2, dim)),
                                "out": on("top", "outflow")}}, changes), dim)


@pytest.mark.parametrize("case, settings, ranks", [
    ("porous/darcy-cavity", {}, 2), ("porous/half-filled-channel", {}, 1), ("porous/half-filled-channel",
                                                                            {"K": 0.2, "ratio": 0.7}, 3),
    ("low-mach/heated-cavity", {"Mesh/Cells": "6, 6"}, 2), ("low-mach/heated-cavity-constant",
                                                            {"Mesh/Cells": "6, 6"}, 1),
    ("phase-change/stefan", {"Ste": 0.1, "Time/Step": 0.01}, 2), ("phase-change/stefan",
                                                                  {"Ste": 5, "Time/Step": 0.01}, 1),
    ("phase-change/melting-cavity", {"Mesh/Cells": "12, 8", "Time/Step": 0.01}, 2)])
def test_the_cases_pass(run, case, settings, ranks):
    assert ": ok" in run(CASES / f"{case}.prm", settings=settings, ranks=ranks).out


@pytest.mark.parametrize("dimension, dim", GEOMETRIES)
def test_the_pressure_drop_of_a_power_law_fluid_in_a_bed(run, dimension, dim):
    result = run(duct(dimension, dim, {
        "Physics": {"Porous medium": {"Law": "darcy", "Forchheimer coefficient": 0.5,
                                      "Pore shear factor": 3}},
        "Materials": {"fluid": {"Permeability": 0.04, "Porosity": 0.25,
                                "Viscosity": model("power law", Consistency=7, Index=0.5)}},
        "Postprocess": {"p": on("bottom", "mean", Expression="pressure")}}), ranks=2)
    assert result["p"] == approx(7 / sqrt(3 * 2 / 0.1) * 2 / 0.04 + 2 * 0.5 / 0.2 * 4, rel=1e-9)


def test_a_matrix_conducts_and_stores_heat(run):
    """A wave travels at the fluid's flux of capacity over the mean capacity, and fades."""
    result = run(duct(2, 2, {
        "Mesh": {"Cells": "1, 6"}, "Discretization": {"Degree": 5},
        "Physics": {"Incompressible flow": {"Body force": "0, 1", "Inertia": "false"}, "Porous medium": {},
                    "Heat transfer": {}},
        "Materials": {"fluid": {"Permeability": 1, "Porosity": 0.25, "Specific heat": 3, "Conductivity": 0.1,
                                "Matrix conductivity": 0.5, "Matrix heat capacity": 14}},
        "Boundary conditions": {"in": None, "out": on("bottom, top", "periodic")},
        "Initial conditions": {"temperature": "cos(2*pi*y)"}, "Time": {"End": 0.25, "Step": 0.0025},
        "Postprocess": {"T": at("0.5, 0.25", "temperature")}}))
    assert result["T"] == approx(exp(-0.4 / 12 * 39.478418 * 0.25), rel=2e-4)


@pytest.mark.parametrize("dimension, dim", GEOMETRIES)
def test_a_gas_speeds_up_as_it_is_heated_and_dissociates(run, dimension, dim):
    """The density depends on the composition too. The flux of mass stays, and a trace keeps its share."""
    result = run(merged(duct(dimension, dim, {
        "Mesh": {"Cells": ", ".join("161"[:dim])}, "Discretization": {"Degree": 4},
        "Physics": {"Low mach flow": {"Thermodynamic pressure": 6}, "Heat transfer": {"Heat source": 4},
                    "Species": {"Names": "B, trace", "Diffusivity": 0.1, "Source": "1, 0"}},
        "Materials": {"fluid": {"Density": model("ideal gas", Gas_constant="3 + B"), "Specific heat": 1,
                                "Conductivity": 0.1}},
        "Boundary conditions": {"T": on("bottom", "temperature", Value=1),
                                "q": on("top", "heat flux", Value=0.1),
                                "B": on("bottom", "fixed value", Field="B", Value=0),
                                "trace": on("bottom", "fixed value", Field="trace", Value=1)},
        "Postprocess": {name: on("top", "mean", Expression=text) for name, text in {
            "T": "temperature", "flux": "density*velocity_y", "share": "trace/density",
            "u": "velocity_y"}.items()}}),
        {"Physics": {"Incompressible flow": None}}), ranks=2)
    assert [result["T"], result["flux"], result["share"]] == approx([2, 4, 0.5], rel=1e-4) and result["u"] > 4


@pytest.mark.parametrize("dimension, dim, law, linear", [
    (2, 2, model("ideal gas", Gas_constant=1), "iterative"), ("axisymmetric", 2,
                                                              model("ideal gas", Gas_constant=1), "direct"),
    (3, 3, model("noble abel gas", Gas_constant=1, Covolume=0.25), "direct")])
def test_heat_raises_the_pressure_of_a_closed_vessel(run, dimension, dim, law, linear):
    """At a constant volume, c_v = 2.5 takes the heat, however unevenly that comes."""
    b = law.get("Covolume", 0)
    density = 1 / (1 + b)
    result = run({
        "Dimension": dimension, "Mesh": {"Cells": ", ".join("141"[:dim])}, "Discretization": {"Degree": 3},
        "Physics": {"Low mach flow": {"Closed": "true", "Thermodynamic pressure": 1},
                    "Heat transfer": {"Heat source": "2*y"}},
        "Materials": {"gas": {"Density": law, "Viscosity": 0.1, "Specific heat": 3.5, "Conductivity": 1,
                              "Thermal expansion": f"(1 - {b}*density)/temperature"}},
        "Boundary conditions": {"slip": {"Boundaries": "all"}}, "Initial conditions": {"temperature": 1},
        "Time": {"End": 1, "Step": 0.02}, "Solver": {"Linear solver": linear},
        "Postprocess": {"P": model("mean", Expression="thermodynamic_pressure"),
                        "mass": model("mean", Expression="density")}}, ranks=2)
    assert result["mass"] == approx(density, rel=1e-9)
    assert result["P"] == approx(1 + 1 / (2.5 * density), rel=1e-4)


@pytest.mark.parametrize("dimension, dim", GEOMETRIES)
@pytest.mark.parametrize("scheme", ["BDF2", "trapezoid"])
def test_one_step_may_jump_over_the_melting_range(run, dimension, dim, scheme):
    result = run(conduction({
        "Dimension": dimension, "Mesh": {"Cells": ", ".join("211"[:dim])},
        "Physics": {"Heat transfer": {"Heat source": 20}, "Phase change": {}},
        "Materials": {"solid": {"Density": 2, "Specific heat": 1, "Liquid specific heat": 3,
                                "Latent heat": 4, "Solidus": 0.999, "Liquidus": 1.001}},
        "Boundary conditions": None, "Initial conditions": {"temperature": 0}, "Time": {"End": 5, "Step": 1,
                                                                                        "Scheme": scheme},
        "Postprocess": {"T": model("mean", Expression="temperature")}}, dim), ranks=2)
    assert result["T"] == approx(1 + (50 - 1 - 4) / 3, rel=1e-9) and len(result.rows) == 6


@pytest.mark.parametrize("entries", [{"Solid": "viscosity"}, {"Mushy constant": 1e7}])
def test_a_frozen_layer_narrows_a_channel(run, entries):
    result = run(channel({
        "Mesh": {"Cells": "1, 200"}, "Physics": {"Incompressible flow": {"Body force": "1, 0"},
                                                 "Heat transfer": {}, "Phase change": entries},
        "Materials": {"fluid": {"Conductivity": 1, "Specific heat": 1, "Latent heat": 1, "Solidus": 0.495,
                                "Liquidus": 0.5}},
        "Boundary conditions": {"ends": on("left, right", "periodic"), "T": on("bottom, top", "temperature",
                                                                               Value="y")},
        "Postprocess": {"Q": model("mean", Expression="velocity_x"),
                        "solid": at("0.5, 0.3", "velocity_x")}}), ranks=2)
    assert result["Q"] == approx(0.5**3 / 6, rel=0.02) and abs(result["solid"]) < 1e-6


@pytest.mark.parametrize("dimension, dim", [*GEOMETRIES[:2], pytest.param(3, 3, marks=pytest.mark.full)])
def test_all_combine_with_adaptivity_and_a_restart_on_other_ranks(run, dimension, dim):
    case = everything(dimension, dim, {
        "Checkpointing": {},
        "Adaptivity": {"Interval": 2, "Cycles": 1, "Maximum unknowns": 8000 if dim == 3 else 1200}})
    whole = run(case)
    half = run(case, settings={"Time/End": 0.15}, ranks=2)
    rest = run(case, settings={"Resume computation": "true"}, ranks=3, output=half.folder)
    assert whole["unknowns"] > whole.rows[0]["unknowns"] and whole["u"] > 1e-3 and whole["P"] > 1.01
    for name in ("unknowns", "P", "B", "u", "melt"):
        assert rest[name] == approx(whole[name], rel=1e-6)


def test_sutherland_gives_the_viscosity_of_air(run):
    """Tables of air have 2.67e-5 Pa s at 500 K."""
    result = run({
        "Dimension": 2, "Physics": {"Heat transfer": {}},
        "Materials": {"air": {"Conductivity": 1, "Viscosity": model("sutherland", Reference_value=1.716e-5)}},
        "Boundary conditions": {"temperature": {"Boundaries": "left", "Value": 500}},
        "Postprocess": {"mu": model("mean", Expression="viscosity")}})
    assert result["mu"] == approx(2.67e-5, rel=2e-3)
