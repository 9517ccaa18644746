"""Wall slip and the periodic drive, against the closed forms of developed flows."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from harness import CASES, at, merged, model, on
from small_cases import channel

# Each with its shear rate at a stress.
FLUIDS = {
    "power law": ({"Materials": {"fluid": {"Viscosity": model("power law", Consistency=2, Index=0.5)}}},
                  np.polynomial.Polynomial([0, 0, 0.25])),
    "ptt": ({"Physics": {"Viscoelasticity": {}}, "Materials": {"fluid": {
        "Viscosity": 0, "Polymer": model("ptt", Viscosity=2, Relaxation_time=1, Extensibility=0.25)}}},
        np.polynomial.Polynomial([0, 0.5, 0, 1 / 16]))}

# Each with its speed at a stress and a shear rate.
LAWS = {
    "coefficient": (model("navier", Slip_coefficient=0.2), lambda tau, rate: 0.2 * tau),
    "length": (model("navier", Slip_length=0.3), lambda tau, rate: 0.3 * rate),
    "power law": (model("power law", Slip_coefficient=0.05, Exponent=3), lambda tau, rate: 0.05 * tau**3),
    "sliding": (model("threshold", Critical_stress=1.5, Slip_coefficient=2, Exponent=2),
                lambda tau, rate: 2 * max(tau - 1.5, 0)**2),
    "sticking": (model("threshold", Critical_stress=9, Slip_coefficient=2), lambda tau, rate: 0)}


def slipping(law, changes, walls="top"):
    return merged(channel({
        "Mesh": {"Cells": "2, 4"}, "Discretization": {"Degree": 4},
        "Physics": {"Incompressible flow": {"Inertia": "false"}},
        "Boundary conditions": {"walls": on(walls, "wall slip", Law=law)}}), changes)


PERIODIC = {"Physics": {"Periodic drive": {"Direction": "1, 0", "Mean velocity": 1}},
            "Boundary conditions": {"middle": on("bottom", "symmetry"),
                                    "ends": on("left, right", "periodic")},
            "Postprocess": {"slip": at("0.3, 1", "velocity_x"), "stress": at("0, 0", "driving_gradient")}}
THROUGH = {"Boundary conditions": {"middle": on("bottom", "symmetry"), "out": on("right", "outflow"),
                                   "in": on("left", "developed inflow", Mean_velocity=1)},
           "Postprocess": {"slip": at("0.3, 1", "velocity_x"),
                           "stress": on("top", "force", Direction="1, 0")}}


@pytest.mark.parametrize("ends", [PERIODIC, THROUGH], ids=["periodic", "through"])
@pytest.mark.parametrize("fluid", FLUIDS)
@pytest.mark.parametrize("name", LAWS)
def test_a_channel_slips_by_its_law(run, name, fluid, ends):
    (law, speed), (material, rate) = LAWS[name], FLUIDS[fluid]
    moment = (rate * np.polynomial.Polynomial([0, 1])).integ()
    stress = brentq(lambda tau: speed(tau, rate(tau)) + moment(tau) / tau**2 - 1, 0.1, 10, xtol=1e-14)
    result = run(merged(slipping(law, ends), merged(material, {"Discretization": {"Degree": 5}})))
    assert [result["stress"], result["slip"]] == approx([stress, speed(stress, rate(stress))], rel=2e-6,
                                                        abs=1e-6)


@pytest.mark.parametrize("length, ranks", [(1e-3, 1), (0.5, 3), (1e3, 1)])
def test_the_slip_channel(run, length, ranks):
    result = run(CASES / "flow/slip-channel.prm", settings={"b": length}, ranks=ranks)
    assert result["u_wall"] == approx(3 * length / (1 + 3 * length), rel=1e-9)


@pytest.mark.parametrize("name", ["coefficient", "power law", "sliding", "sticking"])
def test_a_turning_cylinder_slips_on_its_curved_wall(run, name):
    """The stress is  tau / r^2,  so the speed on the inner wall is  3 tau / (8 mu)."""
    law, speed = LAWS[name]
    stress = brentq(lambda tau: 0.75 * tau + speed(tau, 0) - 3, 0, 10, xtol=1e-14)
    result = run(slipping(law, {
        "Mesh": {"Generator": "hyper_shell", "Cells": None,
                 "Arguments": "0, 0 : 1 : 2 : 16 : true", "Global refinements": 1},
        "Boundary conditions": {"walls": {"Wall velocity": "-3*y, 3*x"}, "outer": on("1", "no slip")},
        "Postprocess": {"speed": on("0", "mean", Expression="velocity_magnitude")}}, "0"), ranks=2)
    assert result["speed"] == approx(0.75 * stress, rel=1e-5)


@pytest.mark.parametrize("size, speed, viscosity", [(1, 1, 1), (5e-4, 0.04, 3e3)])
def test_a_wall_that_slips_only_in_its_narrows_obeys_its_law_everywhere(run, size, speed, viscosity):
    unit = viscosity * speed / size
    law = model("threshold", Critical_stress=5 * unit, Slip_coefficient=0.3 * speed / unit)
    misfit = f"(velocity_magnitude/{speed} - 0.3*max(wall_shear_stress/{unit} - 5, 0))^2"
    result = run(merged(slipping(law, THROUGH), {
        "Mesh": {"Cells": "48, 4", "Transform": f"{8 * size}*x, {size}*y*(1 - 0.5*sin(pi*x)^4)"},
        "Discretization": {"Degree": 3}, "Materials": {"fluid": {"Viscosity": viscosity}},
        "Boundary conditions": {"in": {"Mean velocity": speed}},
        "Postprocess": {"slip": at(f"{4 * size}, {size / 2}", "velocity_x"),
                        "wide": at(f"{size}, {size * (1 - 0.5 * np.sin(np.pi / 8)**4)}", "velocity_x"),
                        "misfit": on("top", "mean", Expression=misfit)}}))
    assert result["slip"] > 0.5 * speed and abs(result["wide"]) < 1e-6 * speed and result["misfit"] < 1e-5


def test_friction_heats_the_fluid(run):
    """The wall is insulated, so all work leaves through the middle."""
    result = run(merged(slipping(LAWS["power law"][0], PERIODIC), {
        "Physics": {"Heat transfer": {}, "Viscous heating": {}},
        "Materials": {"fluid": {"Conductivity": 1, "Specific heat": 1}},
        "Boundary conditions": {"walls": {"Heating": 1}, "cold": on("bottom", "temperature", Value=0)},
        "Postprocess": {"heat": on("bottom", "heat flow")}}))
    assert abs(result["heat"]) == approx(result["stress"], rel=1e-8)


def test_the_derivatives_of_a_law_match_finite_differences(run):
    case = merged(slipping(model("navier", Slip_length="0.1*(1 + pressure^2)"), THROUGH), FLUIDS["ptt"][0])
    assert re.search("walls .* ok", run(merged(case, {"Discretization": {"Degree": 2}}),
                                        "--check-jacobian").out)


def test_a_pipe_is_driven_to_a_pulsing_flow_rate(run):
    """The fluid slides as a plug, so the gradient is its density times its acceleration."""
    rows = run(merged(channel(), {
        "Dimension": "axisymmetric", "Mesh": {"Upper corner": "0.5, 3"},
        "Physics": {"Periodic drive": {"Direction": "0, 1", "Flow rate": "t^2"}},
        "Time": {"End": 1, "Step": 0.1},
        "Boundary conditions": {"walls": on("right", "slip"), "ends": on("bottom, top", "periodic")},
        "Postprocess": {"Q": on("top", "flow rate"), "G": at("0, 0", "driving_gradient")}}), ranks=2).rows
    for row in rows[3:]:
        assert [row["Q"], row["G"]] == approx([row["time"]**2, 16 * row["time"] / np.pi], rel=1e-8)


@pytest.mark.parametrize("changes, cause", [
    ({"Boundary conditions": {"walls": {"Law": None}}}, '"Law" is missing'),
    ({"Boundary conditions": {"walls": {"Law": {"Model": "carreau"}}}}, "no slip law model"),
    ({"Boundary conditions": {"walls": {"Law": {"Slip length": 1}}}}, "either"),
    ({"Physics": {"Periodic drive": {"Flow rate": 1}}}, "either"),
    ({"Physics": {"Periodic drive": {"Flow rate": 1, "Mean velocity": None, "Direction": "1, 1"}}},
     "needs a periodic condition")])
def test_bad_input_is_named(run, changes, cause):
    assert cause in run(merged(slipping(LAWS["coefficient"][0], PERIODIC), changes), status=2).err


def test_later_conditions_open_a_wall_that_slips_everywhere(run):
    result = run(slipping(model("navier", Slip_length=0.1), {
        "Boundary conditions": {"in": on("left", "pressure", Value=1), "out": on("right", "outflow")},
        "Postprocess": {"u": at("0.5, 0.5", "velocity_x")}}, walls="all"))
    assert result["u"] == approx((1 / 8 + 0.1 / 2) / 0.5, rel=1e-6)


def test_a_slip_against_the_stress_is_refused(run):
    assert "against the stress" in run(slipping(model("navier", Slip_coefficient="x - 0.5"), PERIODIC),
                                       status=2).err
