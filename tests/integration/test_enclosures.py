"""Enclosure radiation against closed forms for view factors and for grey exchange."""

from math import atan, hypot, log, pi, sqrt

import pytest
from pytest import approx
from scipy.optimize import brentq

from harness import CASES, at, merged, on
from small_cases import conduction

SIGMA = {"Stefan-Boltzmann constant": 1}


def black_box(changes, dim=2):
    return conduction(merged({
        "Boundary conditions": {
            "cold": {"Boundaries": "all"}, "hot": {"Boundaries": "bottom"},
            "enclosure": on("all", "enclosure", Medium="all", Emissivity=1) | SIGMA},
        "Discretization": {"Degree": 1}}, changes), dim)


def falling_on(boundary):
    return on(boundary, "integral", Expression="enclosure_irradiation")


def lamp(where):
    """These boundaries emit 1 and are black, so what falls on one is its area times a view factor."""
    return {"cold": {"Value": 1}, "hot": None, "enclosure": {"Emissivity": 1, "Boundaries": where,
                                                             "Ambient temperature": 0}}


@pytest.mark.parametrize("name, ranks, settings", [
    ("cylinders", 1, {}), ("cylinders", 3, {"e1": 0.05, "e2": 0.1}), ("spheres", 2, {"e1": 0.3}),
    ("spheres-3d", 2, {"e2": 0.2})])
def test_concentric_bodies(run, name, ranks, settings):
    assert ": ok" in run(CASES / f"radiation/concentric-{name}.prm", settings=settings, ranks=ranks).out


def squares():
    """Of two unit squares that face each other at a unit distance."""
    return 2 / pi * (log(2 / sqrt(3)) + 2 * sqrt(2) * atan(1 / sqrt(2)) - pi / 2)


@pytest.mark.parametrize("dimension, dim, expected", [
    (2, 2, sqrt(2) - 1), ("axisymmetric", 2, pi * (3 - sqrt(5)) / 2), (3, 3, squares())])
def test_two_plates_in_the_open(run, dimension, dim, expected):
    result = run(black_box({"Dimension": dimension, "Boundary conditions": lamp("bottom, top"),
                            "Postprocess": {"G": falling_on("top")}}, dim), ranks=2)
    assert result["G"] == approx(expected, rel=2e-3)


def test_a_shadow_against_crossed_strings(run):
    """A square block in the middle leaves a channel on each side between two plates, whose strings
    wrap around it. The block is a cold black body, so it only takes rays away."""
    result = run(black_box({
        "Mesh": {"Cells": "8, 8", "Regions": {"air": "abs(x - 0.5) > 0.125 || abs(y - 0.5) > 0.125"},
                 "Boundaries": {"block": "abs(x - 0.5) < 0.13 && abs(y - 0.5) < 0.13"}},
        "Physics": {"Heat transfer": {"Regions": "air"}},
        "Boundary conditions": merged(lamp("bottom, top, block"), {"hot": on("block", "temperature",
                                                                             Value=0)}),
        "Postprocess": {"G": falling_on("top")}}), ranks=2)
    # For the left channel: between the left ends, between the right ends, and the two that cross.
    straight, wrapped = 1, 2 * hypot(5 / 8, 3 / 8) + 1 / 4
    crossed = 2 * hypot(5 / 8, 3 / 8)
    assert result["G"] == approx(2 * (2 * crossed - straight - wrapped) / 2, rel=2e-3)


def test_a_cylinder_shadows_the_one_around_it(run):
    """By crossed strings, the outer one sees itself by 1/2, and each point of it the inner by 1/2."""
    result = run(CASES / "radiation/concentric-cylinders.prm", settings={
        "e1": 1, "e2": 1, "Boundary conditions/enclosure/Rays": 40000, "Postprocess/least/Model": "minimum",
        "Postprocess/least/Boundaries": "outer",
        "Postprocess/least/Expression": "enclosure_irradiation/(sigma*(1000^4 + 300^4))"})
    assert result["least"] == approx(0.5, rel=2e-3)


@pytest.mark.parametrize("dimension, dim", [(2, 2), ("axisymmetric", 2), (3, 3)])
def test_closure_and_reciprocity(run, dimension, dim):
    """Nothing flows at one temperature, and at any the fluxes add up to zero."""
    def fluxes(temperature):
        return run(black_box({
            "Dimension": dimension, "Mesh": {"Cells": ", ".join("323"[:dim]),
                                             "Transform": "x + x*y/2, y" + ", z" * (dim - 2)},
            "Discretization": {"Degree": 4},
            "Boundary conditions": {"hot": None, "cold": {"Value": temperature},
                                    "enclosure": {"Emissivity": "0.2 + y/2", "Rays": 200}},
            "Postprocess": {"net": on("all", "integral", Expression="enclosure_flux"),
                            "gross": on("all", "integral", Expression="abs(enclosure_flux)")}}, dim), ranks=2)
    assert fluxes(1)["gross"] < 1e-12
    uneven = fluxes("1 + y")
    assert abs(uneven["net"]) < 1e-12 * uneven["gross"] and uneven["gross"] > 1


def two_shells(changes):
    """Solids from r = 1 to 2 and from 3 to 5, with a gap between them."""
    return conduction(merged({
        "Mesh": {"Cells": None, "Generator": "hyper_shell", "Arguments": "0, 0 : 1 : 5 : 6 : false",
                 "Global refinements": 2,
                 "Regions": {"gap": "abs(sqrt(x^2 + y^2) - 2.5) < 0.5",
                             "solid": "abs(sqrt(x^2 + y^2) - 2.5) > 0.5"},
                 "Boundaries": {"in": "x^2 + y^2 < 1.1", "out": "x^2 + y^2 > 24",
                                "faces": "abs(sqrt(x^2 + y^2) - 2.5) < 0.6"}},
        "Discretization": {"Degree": 4},
        "Boundary conditions": {"hot": on("in", "temperature", Value=3), "cold": on("out", "temperature",
                                                                                    Value=1),
                                "enclosure": on("faces", "enclosure") | SIGMA},
        "Postprocess": {"Q": on("out", "heat flow"), "entering": on("in", "heat flow")}}, changes))


@pytest.mark.parametrize("gap, linear, ranks", [(0, "direct", 1), (0, "iterative", 2), (0.5, "direct", 3)])
def test_conduction_and_radiation_converge_together(run, gap, linear, ranks):
    """The emissivity depends on the temperature. A meshed gap conducts too."""
    emissivity = {"Emissivity": "temperature/10"}
    result = run(two_shells({
        "Physics": {"Heat transfer": {"Regions": "all" if gap else "solid"}},
        "Materials": {"solid": {"Regions": "solid", "Conductivity": 4} | emissivity,
                      "air": {"Regions": "gap", "Conductivity": gap} | emissivity},
        "Boundary conditions": {"enclosure": {"Medium": "gap" if gap else None}},
        "Solver": {"Linear solver": linear, "Coarse levels first": "false"}}), ranks=ranks)

    def excess(Q):
        inner, outer = 3 - Q * log(2) / (8 * pi), 1 + Q * log(5 / 3) / (8 * pi)
        return (4 * pi * (inner**4 - outer**4) / (10 / inner + (10 / outer - 1) * 2 / 3)
                + 2 * pi * gap * (inner - outer) / log(1.5) - Q)
    assert [result["Q"], -result["entering"]] == approx([brentq(excess, 0, 41)] * 2, rel=1e-4)
    assert result["nonlinear_iterations"] <= 7


def test_an_open_plate_radiates_as_to_large_surroundings(run):
    shared = {"Emissivity": 0.6, "Ambient temperature": 0.5} | SIGMA
    results = [run(conduction({"Boundary conditions": {"cold": {"Model": name, "Value": None} | shared},
                               "Postprocess": {"T": at("0, 0.3", "temperature")}}))["T"]
               for name in ("radiation", "enclosure")]
    assert results[1] == approx(results[0], rel=1e-10)


@pytest.mark.parametrize("entries, message", [
    ({"Boundaries": "bottom, top"}, "do not close: 59 %"), ({"Medium": None},
                                                            "name those regions under Medium"),
    ({"Emissivity": None}, 'lacks the property "Emissivity"'), ({"Medium": "nowhere"}, "no region")])
def test_a_faulty_enclosure_is_named(run, entries, message):
    assert message in run(black_box({"Boundary conditions": {"enclosure": entries}}), status=2, ranks=2).err
