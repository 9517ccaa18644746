"""Flow, its boundary conditions and its couplings to heat against closed forms."""

import pytest
from pytest import approx

from harness import CASES, at, error, model, on
from small_cases import channel

HEAT = {"Physics": {"Heat transfer": {}},
        "Materials": {"fluid": {"Conductivity": 2, "Specific heat": 3}}}


@pytest.mark.parametrize("inlet", [on("left", "velocity", Value="6*y*(1 - y), 0"),
                                   on("left", "developed inflow", Mean_velocity=1)])
def test_outflow_leaves_developed_flow_undisturbed(run, inlet):
    result = run(channel({
        "Boundary conditions": {"in": inlet, "out": on("right", "outflow")},
        "Postprocess": {"u": error("velocity", "6*y*(1 - y), 0"), "p": error("pressure", "6*(1 - x)"),
                        "Q": on("right", "flow rate"),
                        "drag": on("top", "force", Direction="2, 0"),
                        "load": on("top", "force", Direction="0, 1"),
                        "thrust": on("left", "force", Direction="1, 0"),
                        "rate": on("top", "mean", Expression="shear_rate")}}))
    assert [result[name] for name in ("u", "p", "Q", "drag", "load", "thrust", "rate")] == approx(
        [0, 0, 1, 3, 3, -6, 6], abs=1e-10)


@pytest.mark.parametrize("dim", [2, 3])
def test_pressures_drive_a_half_channel(run, dim):
    result = run(channel({
        "Boundary conditions": {
            "walls": {"Boundaries": "top"},
            "mirror": on("bottom" + ", back, front" * (dim - 2), "symmetry"),
            "in": on("left", "pressure", Value=1e5 + 3), "out": on("right", "pressure", Value=1e5)},
        "Postprocess": {"Q": on("right", "flow rate")}}, dim), ranks=2)
    assert result["Q"] == approx(3 / (3 * 0.5), rel=1e-8)


def test_a_tilted_slip_wall_carries_plug_flow(run):
    result = run(channel({
        "Mesh": {"Transform": "0.8*x - 0.6*y, 0.6*x + 0.8*y"},
        "Boundary conditions": {"walls": {"Model": "slip"}, "out": on("right", "outflow"),
                                "in": on("left", "velocity", Value="0.8, 0.6")},
        "Postprocess": {"u": error("velocity", "0.8, 0.6")}}))
    assert result["u"] < 1e-12


@pytest.mark.parametrize("dim, arguments", [(2, "0, 0 : 0.5 : 1 : 8 : true"),
                                            (3, "0, 0, 0 : 0.5 : 1 : 6 : true")])
def test_a_curved_slip_wall_lets_the_fluid_turn_as_a_rigid_body(run, dim, arguments):
    rotation = "-y, x" + ", 0" * (dim - 2)
    result = run(channel({
        "Mesh": {"Cells": None, "Generator": "hyper_shell", "Arguments": arguments,
                 "Global refinements": 1},
        "Discretization": {"Degree": 6 - dim},
        "Physics": {"Incompressible flow": {"Inertia": dim == 2}},
        "Boundary conditions": {"walls": on(1, "slip"), "hub": on(0, "velocity", Value=rotation)},
        "Postprocess": {"u": error("velocity", rotation), "leak": on(1, "flow rate")}}, dim), ranks=2)
    assert result["u"] < {2: 1e-5, 3: 2e-3}[dim]
    assert abs(result["leak"]) < 1e-10


def test_slip_walls_hold_both_normals_in_a_corner(run):
    exact = "sin(pi*x)*cos(pi*y), -cos(pi*x)*sin(pi*y)"
    result = run(channel({
        "Discretization": {"Degree": 6},
        "Physics": {"Incompressible flow": {
            "Inertia": "false", "Body force": "pi^2*sin(pi*x)*cos(pi*y), -pi^2*cos(pi*x)*sin(pi*y)"}},
        "Boundary conditions": {"walls": on("all", "slip")},
        "Postprocess": {"u": error("velocity", exact), "corner": at("1, 1", "velocity_magnitude")}}))
    assert result["u"] < 1e-7
    assert result["corner"] == 0


@pytest.mark.parametrize("ends", [on("left, right", "periodic"),
                                  on("left, right", "velocity", Value="free, 0")])
def test_a_body_force_drives_poiseuille_flow(run, ends):
    result = run(channel({
        "Physics": {"Incompressible flow": {"Body force": "4, 0"}},
        "Boundary conditions": {"ends": ends},
        "Postprocess": {"u": error("velocity", "4*y*(1 - y), 0")}}), ranks=2)
    assert result["u"] < 1e-12


def test_each_closed_chamber_gets_a_pressure_of_zero_mean(run):
    result = run(channel({
        "Mesh": {"Regions": {"chambers": "abs(x - 0.5) > 0.2"}, "Cells": "6, 3"},
        "Physics": {"Incompressible flow": {"Regions": "chambers", "Body force": "0, -9810"}},
        "Boundary conditions": {"walls": {"Boundaries": "all"}},
        "Postprocess": {"p": error("pressure", "9810*(0.5 - y)"), "u": error("velocity", "0, 0")}}),
        ranks=3)
    assert [result["p"], result["u"]] == approx([0, 0], abs=1e-9)


def test_viscous_heating_warms_couette_flow(run):
    result = run(channel({
        "Physics": HEAT["Physics"] | {"Viscous heating": {}}, "Materials": HEAT["Materials"],
        "Boundary conditions": {"walls": {"Boundaries": "bottom"}, "lid": on("top", "velocity", Value="4, 0"),
                                "ends": on("left, right", "periodic"),
                                "cooled": on("bottom, top", "temperature", Value=0)},
        "Postprocess": {"T": error("temperature", "2*y*(1 - y)"), "Q": on("top", "heat flow")}}))
    assert [result["T"], result["Q"]] == approx([0, 4], abs=1e-10)


@pytest.mark.parametrize("form", ["conservative", "advective", "skew symmetric"])
def test_plug_flow_carries_heat(run, form):
    result = run(channel({
        "Discretization": {"Degree": 7},
        "Physics": {"Heat transfer": {"Form": form}}, "Materials": HEAT["Materials"],
        "Boundary conditions": {"walls": on("all", "velocity", Value="1, 0"),
                                "ends": on("left, right", "temperature", Value="x")},
        "Postprocess": {"T": error("temperature", "(exp(3*x) - 1)/(exp(3) - 1)")}}))
    assert result["T"] < 1e-9


def test_a_conjugate_case_balances_its_heat_flows(run):
    result = run(CASES / "convection/conjugate-cavity.prm")
    for column in ("through_interface", "out_of_fluid"):
        assert result[column] == approx(result["into_wall"], rel=1e-8)


def test_a_plugin_can_be_used_twice(run):
    result = run(channel({
        "Mesh": {"Cells": "2, 4", "Regions": {"low": "y < 0.5", "high": "y > 0.5"}},
        "Physics": {"Incompressible flow": {"Regions": "low", "Body force": "1, 0"},
                    "second": model("incompressible flow", Regions="high", Body_force="-1, 0")},
        "Boundary conditions": {"ends": on("left, right", "periodic")},
        "Postprocess": {"u": at("0.5, 0.25", "velocity_x")}}))
    assert result["u"] == approx(1 / 16)
