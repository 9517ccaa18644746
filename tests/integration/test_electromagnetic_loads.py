"""Anisotropy, sheets of current, given fluxes, the loads of fields on solids, and substeps."""

from math import pi

import pytest
from pytest import approx

from harness import at, merged, model, on
from small_cases import solid

MU_0, EPSILON_0 = 4e-7*pi, 8.8541878128e-12


def mean(expression, **entries):
    return model("mean", Expression=expression, **entries)


def magnet(changes, dim=2):
    return merged({"Dimension": dim, "Mesh": {"Cells": ", ".join(["4", "4", "2"][:dim])},
                   "Physics": {"Magnetic field": {}}, "Output": {"Format": "none"}}, changes)


def test_a_tensor_conductivity_turns_the_current(run):
    result = run({"Dimension": 2, "Physics": {"Electric current": {}},
                  "Materials": {"crystal": {"Electric conductivity": "3, 1, 1, 2"}},
                  "Boundary conditions": {"V": on("all", "electric potential", Value="-x")},
                  "Postprocess": {"x": mean("current_density_x"), "y": mean("current_density_y"),
                                  "P": model("losses")}})
    assert [result["x"], result["y"], result["P"]] == approx([3, 1, 3], rel=1e-10)


def test_a_current_across_the_plane_needs_its_conductivity(run):
    case = magnet({"Physics": {"Conductor": {"Voltage": 1}},
                   "Materials": {"foil": {"Electric conductivity": "3, 2"}},
                   "Boundary conditions": {"magnetic flux": {"Boundaries": "all"}},
                   "Postprocess": {"P": model("losses")}})
    assert "third Electric conductivity" in run(case, status=2).err
    assert run(case, settings={"Materials/foil/Electric conductivity": "3, 2, 5"})["P"] == approx(5,
                                                                                                  rel=1e-10)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_tensor_permeability_turns_the_flux(run, dim):
    tensor = "5, 2, 2, 3" if dim == 2 else "5, 2, 0, 2, 3, 0, 0, 0, 4"
    result = run(magnet({
        "Materials": {"sheet": {"Relative permeability": tensor}},
        "Boundary conditions": {"H": on("all", "magnetic field", Value=", ".join("100"[:dim]))},
        "Postprocess": {axis: mean(f"flux_density_{axis}") for axis in "xy"}}, dim))
    assert [result["x"], result["y"]] == approx([5*MU_0, 2*MU_0], rel=1e-6)


@pytest.mark.parametrize("dimension, ranks", [("axisymmetric", 1), ("axisymmetric", 3), (3, 2)])
def test_a_sheet_of_current_is_a_solenoid(run, dimension, ranks):
    dim = 3 if dimension == 3 else 2
    result = run(magnet({
        "Dimension": dimension, "Discretization": {"Degree": 1 if dim == 3 else 7},
        "Mesh": {"Regions": {"bore": "x < 0.5"}, "Boundaries": {"sheet": "id == -1"}},
        "Boundary conditions": {"iron": on("right, bottom, top", "magnetic field"),
                                "mirror": on("left, back, front", "magnetic flux") if dim == 3 else None,
                                "surface current": {"Boundaries": "sheet", "Value": "0, 0, -7"
                                                    if dim == 3 else 7}},
        "Postprocess": {"B": mean("flux_density_y", Regions="bore"), "all": mean("flux_density_y")}}, dim),
        ranks=ranks)
    assert result["B"] == approx(7*MU_0, rel=1e-6)
    assert result["all"] == approx(7*MU_0 / (2 if dim == 3 else 4), rel=1e-6)


@pytest.mark.parametrize("dimension, field, tolerance", [
    (2, "x, -y", 1e-5), ("axisymmetric", "-x/2, y", 1e-5), (3, "y, x + z, y", 1e-3)])
def test_any_normal_flux_can_be_given(run, dimension, field, tolerance):
    parts = list(zip("xyz", field.split(", ")))
    case = magnet({
        "Dimension": dimension,
        "Boundary conditions": {"B": on("all", "normal flux density",
                                        Value=" + ".join(f"({b})*normal_{a}" for a, b in parts))},
        "Postprocess": {"miss": model("maximum", Expression=" + ".join(f"abs(flux_density_{a} - ({b}))"
                                                                       for a, b in parts))}
    }, len(parts))
    result = run(case, ranks=2)
    assert result["miss"] < tolerance and "Warning" not in result.out + result.err


def test_a_flux_that_cannot_be_met_is_told(run):
    for condition in (on("all", "normal flux density", Value="1 + normal_x"),
                      on("all", "magnetic flux", Value="x, -y")):
        result = run(magnet({"Boundary conditions": {"B": condition}}))
        assert "misses the Value" in result.out + result.err


def beside_air(changes):
    return solid(merged({
        "Mesh": {"Cells": "4, 2", "Regions": {"body": "x < 0.5", "air": "x > 0.5"},
                 "Boundaries": {"skin": "id == -1"}},
        "Physics": {"Elasticity": {"Regions": "body"}},
        "Postprocess": {"pull": on("left", "reaction force", Direction="-1, 0"),
                        "stress": mean("stress_xx")}}, changes))


@pytest.mark.parametrize("stress, ranks, share", [("outside", 1, 1), ("jump", 3, 0.75)])
def test_a_pole_face_is_drawn_into_the_air(run, stress, ranks, share):
    result = run(beside_air({
        "Physics": {"Magnetic field": {}},
        "Materials": {"solid": {"Regions": "body", "Relative permeability": 4}},
        "Boundary conditions": {"B": on("all", "magnetic flux", Value="1e-3, 0"),
                                "maxwell stress": {"Boundaries": "skin", "Stress": stress}}}), ranks=ranks)
    assert [result["pull"], result["stress"]] == approx([share * 1e-6/(2*MU_0)] * 2, rel=1e-8)


def test_an_electrode_is_drawn_to_the_other(run):
    result = run(beside_air({
        "Physics": {"Electrostatics": {"Regions": "air"}},
        "Materials": {"solid": {"Regions": "body"}, "air": {"Regions": "air", "Relative permittivity": 2}},
        "Boundary conditions": {"V": on("skin, right", "electric potential", Value="1e4*x"),
                                "maxwell stress": {"Boundaries": "skin"}}}))
    assert result["pull"] == approx(EPSILON_0 * 1e8, rel=1e-8)


def test_a_field_strains_a_solid_and_a_stress_polarizes_it(run):
    result = run(solid({
        "Physics": {"Elasticity": {"Plane": "stress"}, "Electrostatics": {},
                    "Electrostriction": {"Longitudinal": 1e-11, "Transverse": -4e-12}},
        "Materials": {"solid": {"Relative permittivity": 3, "Elasticity": {"Young modulus": 1e3}}},
        "Boundary conditions": {"V": on("left, right", "electric potential", Value="-1e4*x"),
                                "pull": on("right", "traction", Value="2, 0")},
        "Postprocess": {"along": at("1, 1", "displacement_x"), "across": at("1, 1", "displacement_y"),
                        "D": on("right", "outflux", Field="electric potential")}}))
    assert [result["along"], result["across"]] == approx([1e-3 + 2e-3, -4e-4 - 6e-4], rel=1e-8)
    assert result["D"] == approx((3*EPSILON_0 + 2*1e-11*2) * 1e4, rel=1e-8)


@pytest.mark.parametrize("frequency, share", [(0, 1), (50, 0.5)])
def test_a_flux_density_strains_a_solid(run, frequency, share):
    result = run(solid({
        "Physics": {"Elasticity": {"Plane": "stress"}, "Magnetic field": {"Frequency": frequency},
                    "Magnetostriction": {"Longitudinal": 2e-5, "Transverse": -1e-5}},
        "Boundary conditions": {"B": on("all", "magnetic flux", Value="0, 1.5")},
        "Postprocess": {"along": at("1, 1", "displacement_y"), "across": at("1, 1", "displacement_x")}}))
    assert [result["along"], result["across"]] == approx([share*4.5e-5, -share*2.25e-5], rel=1e-8)


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.full)])
def test_substeps_of_a_field_heat_as_its_harmonic_form_does(run, ranks):
    """Each step of the heat holds two cycles."""
    case = magnet({
        "Mesh": {"Cells": "8, 1"}, "Physics": {"Conductor": {}, "Heat transfer": {}, "Joule heating": {}},
        "Materials": {"metal": {"Electric conductivity": 2e6, "Density": 1, "Specific heat": 1,
                                "Conductivity": 1}},
        "Boundary conditions": {"iron": on("bottom, top", "magnetic field"),
                                "H": on("right", "magnetic field", Value="0, 1e3*sin(2*pi*t)"),
                                "mirror": on("left", "magnetic flux")},
        "Initial conditions": {"temperature": 0, "magnetic potential": 0}, "Time": {"End": 6, "Step": 2},
        "Solver": {"Coupling": "one way", "Groups": "magnetic potential", "Substeps": 160},
        "Postprocess": {"warming": mean("rate_temperature")}})
    harmonic = merged(case, {"Physics": {"Magnetic field": {"Frequency": 1}}, "Solver": None,
                             "Initial conditions": {"magnetic potential": None},
                             "Boundary conditions": {"H": {"Value": "0, 1e3"}}})
    assert run(case, ranks=ranks)["warming"] == approx(run(harmonic)["warming"], rel=5e-3)


def pulsed(wave, groups="electric potential"):
    return solid({
        "Physics": {"Elasticity": None, "Electric current": {}, "Heat transfer": {}, "Joule heating": {}},
        "Materials": {"solid": {"Elasticity": None, "Electric conductivity": 1, "Density": 1,
                                "Specific heat": 1, "Conductivity": 1}},
        "Boundary conditions": {"symmetry": None,
                                "V": on("left, right", "electric potential", Value=f"x*({wave})")},
        "Initial conditions": {"temperature": 0}, "Time": {"End": 4, "Step": 1},
        "Solver": {"Coupling": "one way", "Groups": groups, "Substeps": 40},
        "Postprocess": {"T": mean("temperature")}})


@pytest.mark.parametrize("wave, mean_square", [
    ("sin(2*pi*t)", 0.5), ("1 + sin(2*pi*t)", 1.5), ("max(sin(2*pi*t), 0)", 0.25)])
def test_substeps_heat_by_the_mean_square_of_any_wave(run, wave, mean_square):
    assert run(pulsed(wave), "--strict")["T"] == approx(4 * mean_square, rel=1e-6)


def test_a_wave_outside_the_first_group_gets_a_warning(run):
    result = run(pulsed("sin(2*pi*t)", "temperature"))
    assert "swing within a time step" in result.out + result.err


def test_a_uniform_magnetostriction_is_no_runaway(run):
    result = run(solid({
        "Mesh": {"Cells": "4, 4"}, "Materials": {"solid": {"Elasticity": {"Young modulus": 1e11}}},
        "Physics": {"Magnetic field": {}, "Elasticity": {"Plane": "stress"},
                    "Magnetostriction": {"Longitudinal": 1e-5, "Transverse": -5e-6}},
        "Boundary conditions": {"B": on("all", "magnetic flux", Value="0, 2")},
        "Postprocess": {"u": at("1, 1", "displacement_y")}}))
    assert result["u"] == approx(4e-5, rel=1e-8)
