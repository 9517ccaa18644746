"""Conduction, its boundary conditions and its materials against closed forms."""

import random
from math import log, pi

import pytest
from pytest import approx

from harness import CASES, at, error, model, on
from small_cases import conduction


@pytest.mark.parametrize("case", ["radiating-bar.prm", "convecting-plate.prm"])
def test_nafems_benchmarks(run, case):
    assert "ok" in run(CASES / "conduction" / case).out


def test_flux_and_convection_give_a_linear_profile(run):
    result = run(conduction({
        "Materials": {"solid": {"Conductivity": 4}},
        "Boundary conditions": {
            "cold": on("left", "convection", Value=None, Coefficient=2, Ambient_temperature=10),
            "hot": on("right", "heat flux", Value=6)},
        "Postprocess": {"error": error("temperature", "10 + 6/2 + 6/4*x"),
                        "left": on("left", "heat flow"), "right": on("right", "heat flow")}}))
    assert [result["error"], result["left"], result["right"]] == approx([0, 6, -6], abs=1e-11)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_corner_splits_its_heat_flow_between_two_fixed_walls(run, dim):
    walls = {"left": 2, "right": -2, "bottom": 3 * 5, "top": -3 * 5}
    result = run(conduction({
        "Materials": {"solid": {"Conductivity": "1, 5" + ", 7" * (dim - 2)}},
        "Boundary conditions": {"cold": None, "hot": on("all", "temperature", Value="2*x + 3*y")},
        "Postprocess": {wall: on(wall, "heat flow") for wall in walls}}, dim), ranks=3)
    assert {wall: result[wall] for wall in walls} == approx(walls, abs=1e-11)


@pytest.mark.parametrize("seed", range(4))
def test_heat_flows_balance_the_source_for_any_mix_of_conditions(run, seed):
    generator = random.Random(seed)
    kinds = [("temperature", {"Value": "1 + x*y"}), ("heat flux", {"Value": "x - y"}),
             ("convection", {"Coefficient": "1 + x", "Ambient_temperature": 2}),
             ("radiation", {"Emissivity": 0.5, "Ambient_temperature": 300})]
    walls = ["left", "right", "bottom", "top"]
    chosen = [kinds[0], *generator.choices(kinds, k=3)]
    result = run(conduction({
        "Mesh": {"Transform": f"x + {generator.random()}*y^2/4, y + x^2/5"},
        "Discretization": {"Degree": generator.randint(1, 4)},
        "Physics": {"Heat transfer": {"Heat source": 3}},
        "Boundary conditions": {"cold": None, "hot": None} | {
            wall: on(wall, name, **entries) for wall, (name, entries) in zip(walls, chosen)},
        "Postprocess": {wall: on(wall, "heat flow") for wall in walls} | {
            "source": model("integral", Expression=3)}}), ranks=1 + seed % 3)
    assert sum(result[wall] for wall in walls) == approx(result["source"], rel=1e-9)


def test_layers_conduct_in_series(run):
    result = run(conduction({
        "Mesh": {"Regions": {"thin": "x < 0.25", "thick": "x > 0.25"},
                 "Boundaries": {"joint": "id == -1"}},
        "Materials": {"solid": {"Regions": "thin"}, "other": {"Regions": "thick", "Conductivity": 6}},
        "Postprocess": {"through": on("joint", "heat flow", Regions="thick"),
                        "joint": on("joint", "mean", Regions="thin", Expression="temperature")}}),
                 ranks=2)
    assert [result["through"], result["joint"]] == approx([1 / (0.25 + 0.75 / 6), 2 / 3])


def test_a_property_may_depend_on_fields_and_other_properties(run):
    result = run(conduction({
        "Discretization": {"Degree": 6},
        "Materials": {"solid": {"Conductivity": "1 + my_factor", "My factor": "temperature",
                                "Density": 7}},
        "Postprocess": {"T": at("0.3, 0.4", "temperature")}}))
    assert result["T"] == approx((1 + 3 * 0.3)**0.5 - 1, rel=1e-6)


@pytest.mark.parametrize("dim, arguments, flow", [(2, "0, 0 : 1/2 : 1 : 8 : true", 2 * pi / log(2)),
                                                  (3, "0, 0, 0 : 1/2 : 1 : 6 : true", 4 * pi)])
def test_curved_cells_give_the_heat_flow_through_a_shell(run, dim, arguments, flow):
    result = run(conduction({
        "Mesh": {"Cells": None, "Generator": "hyper_shell", "Arguments": arguments,
                 "Global refinements": 1},
        "Discretization": {"Degree": 4},
        "Boundary conditions": {"cold": {"Boundaries": 1}, "hot": {"Boundaries": 0}},
        "Postprocess": {"Q": on(1, "heat flow")}}, dim))
    assert result["Q"] == approx(flow, rel=1e-6)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_mesh_can_be_periodic_in_all_directions(run, dim):
    exact = "sin(2*pi*(x + y + z) + 1)"
    pairs = ["left, right", "top, bottom", "back, front"][:dim]
    result = run(conduction({
        "Discretization": {"Degree": 4},
        "Physics": {"Heat transfer": {"Heat source": f"(1 + {dim}*4*pi^2)*{exact} - temperature"}},
        "Boundary conditions": {"cold": None, "hot": None} | {
            f"pair {i}": on(pair, "periodic") for i, pair in enumerate(pairs)},
        "Postprocess": {"error": error("temperature", exact)}}, dim), ranks=3)
    assert result["unknowns"] == 16**dim
    assert result["error"] < 2e-4


def test_a_run_may_have_more_ranks_than_cells(run):
    result = run(conduction({"Mesh": {"Cells": "1, 1"},
                             "Postprocess": {"Q": on("left", "heat flow")}}), ranks=3)
    assert result["Q"] == approx(1)
