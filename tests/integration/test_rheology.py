"""Each viscosity law against a pipe flow that is found by quadrature, with no code in common."""

import re
from math import exp, pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from harness import CASES, at, error, merged, model, on
from polymers import POLYMER_MODELS
from rheometry import THIXOTROPIC, THIXOTROPY, measure
from small_cases import channel, pipe

# The tests of coupled models, solids and electromagnetics have these.
OTHER_LAWS = {"ideal gas", "noble abel gas", "sutherland", "hooke", "orthotropic hooke", "neo hookean",
              "st venant kirchhoff", "curie", "frohlich", "electrorheological", "hencky", "von mises",
              "norton"}
G = 4
CARREAU = model("carreau", Zero_shear_viscosity=2, Infinite_shear_viscosity=0.1, Time_constant=3,
                Index=0.4)
POWER_LAW = model("power law", Consistency=0.7, Index=0.5)
BINGHAM = model("bingham", Yield_stress=0.8, Plastic_viscosity=0.5)
HERSCHEL = model("herschel bulkley", Yield_stress=0.8, Consistency=0.5, Index=0.6)
CASSON = model("casson", Yield_stress=0.3, Plastic_viscosity=0.5)


def carreau(rate, a=2):
    return rate * (0.1 + 1.9 * (1 + (3 * rate)**a)**(-0.6 / a))


def shifted(name, law, **entries):
    return model(name, Reference_viscosity=law, Reference_temperature=300, **entries)


def warm(r):
    return 310 + 20 * r**2


# The entries, and the shear stress at a shear rate and a radius.
LAWS = [
    (POWER_LAW, lambda g, r: 0.7 * sqrt(g)),
    (POWER_LAW | {"Index": "temperature/400"}, lambda g, r: 0.7 * g**(warm(r) / 400)),
    (CARREAU, lambda g, r: carreau(g)),
    (CARREAU | {"Yasuda exponent": 1.2}, lambda g, r: carreau(g, 1.2)),
    (model("cross", Zero_shear_viscosity=2, Infinite_shear_viscosity=0.1, Time_constant=3, Index=0.3),
     lambda g, r: g * (0.1 + 1.9 / (1 + (3 * g)**0.7))),
    (shifted("arrhenius", POWER_LAW, Activation_energy=2e4),
     lambda g, r: 0.7 * sqrt(g) * exp(2e4 / 8.314462618 * (1 / warm(r) - 1 / 300))),
    (shifted("wlf", 2, C1=3, C2=50), lambda g, r: 2 * g * 10**(-3 * (warm(r) - 300) / (warm(r) - 250))),
    (shifted("exponential", CARREAU, Sensitivity=0.05, Shift_shear_rate="true"),
     lambda g, r: carreau(g * exp(-0.05 * (warm(r) - 300)))),
]
YIELD_STRESS_LAWS = [
    (law | {"Regularization": cap}, stress) for cap in ("papanastasiou", "bi-viscosity")
    for law, stress in [
        (BINGHAM, lambda g, r: 0.8 + 0.5 * g),
        (HERSCHEL, lambda g, r: 0.8 + 0.5 * g**0.6),
        (CASSON, lambda g, r: (sqrt(0.3) + sqrt(0.5 * g))**2)]
] + [(shifted("exponential", BINGHAM, Sensitivity=0.02),
      lambda g, r: (0.8 + 0.5 * g) * exp(-0.02 * (warm(r) - 300)))]


def flow_rate(stress):
    """The stress is G r / 2, and by parts Q = pi integral(r^2 shear rate)."""
    def rate(r):
        if stress(0, r) >= G * r / 2:
            return 0
        return brentq(lambda g: stress(g, r) - G * r / 2, 0, 1e6, xtol=1e-14)
    return pi * quad(lambda r: r**2 * rate(r), 0, 1, epsrel=1e-10, limit=200)[0]


def heated_pipe(law):
    """The temperature is warm(r)."""
    return pipe({
        "Mesh": {"Cells": "32, 1"}, "Discretization": {"Degree": 3},
        "Physics": {"Incompressible flow": {"Body force": f"0, {G}"},
                    "Heat transfer": {"Heat source": -80}},
        "Materials": {"fluid": {"Viscosity": law, "Conductivity": 1, "Specific heat": 1}},
        "Boundary conditions": {"ends": on("bottom, top", "periodic"),
                                "heated": on("right", "temperature", Value=330)},
        "Postprocess": {"Q": on("top", "flow rate")}})


def label(value):
    return value["Model"] if isinstance(value, dict) else ""


@pytest.mark.parametrize("law, stress", LAWS + YIELD_STRESS_LAWS, ids=label)
def test_a_law_gives_its_flow_rate_from_rest(run, law, stress):
    result = run(heated_pipe(law))
    has_plug = stress(0, 0) > 0
    assert result["Q"] == approx(flow_rate(stress), rel=1e-4 if has_plug else 1e-7)
    assert result["nonlinear_iterations"] <= (60 if has_plug else 30)


def test_every_law_is_tested_and_has_its_derivatives(run):
    laws = {law["Model"]: law for law, _ in LAWS + YIELD_STRESS_LAWS[:3]}
    laws["barus"] = model("barus", Reference_viscosity=CARREAU, Pressure_coefficient=0.01)
    laws |= {name: entries for name, (entries, _, _) in THIXOTROPIC.items()}
    listing = re.search("^material\n((  .*\n)*)", run.program("--list").stdout, re.M)[1]
    assert set(re.findall(r"^  (.*?)  ", listing, re.M)) == set(laws) | POLYMER_MODELS | OTHER_LAWS
    for name, law in laws.items():
        case = merged(heated_pipe(law), THIXOTROPY if name in THIXOTROPIC else {})
        assert "Viscosity" in run(merged(case, {"Mesh": {"Cells": "2, 1"}}), "--check-jacobian").out


@pytest.mark.parametrize("n", [0.2, 0.3, 0.5, 0.8, 1, 1.5, 2])
def test_the_power_law_pipe_converges_from_rest(run, n):
    result = run(CASES / "flow/power-law-pipe.prm", "--no-checks", settings={"n": n})
    assert result["nonlinear_iterations"] <= 30
    assert result["Q"] == approx(pi * n / (3 * n + 1) * 4**(1 / n), rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_bingham_channel_has_its_plug(run, ranks):
    result = run(CASES / "flow/bingham-channel.prm", ranks=ranks, settings={
        "Postprocess/plug/Model": "mean", "Postprocess/plug/Expression": "unyielded"})
    assert result["nonlinear_iterations"] <= 60
    assert result["plug"] == approx(0.43, abs=1 / 64)


def test_a_plastic_below_its_yield_stress_hardly_moves(run):
    result = run(CASES / "flow/bingham-channel.prm", "--no-checks", settings={"tau": 1.2})
    assert 0 < result["Q"] < 2e-6


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_units_do_not_change_a_plastic_flow(run, scale):
    case = CASES / "flow/bingham-channel.prm"
    plain, scaled = run(case), run(case, settings={"mu": scale})
    assert scaled["Q"] * scale == approx(plain["Q"], rel=1e-8)
    assert scaled["nonlinear_iterations"] <= plain["nonlinear_iterations"] + 5


@pytest.mark.parametrize("entries", [{"Mean_velocity": 2}, {"Flow_rate": "2*pi"}])
def test_a_developed_inflow_is_that_of_the_power_law_in_a_pipe(run, entries):
    result = run(pipe({
        "Mesh": {"Cells": "4, 2"}, "Discretization": {"Degree": 3},
        "Materials": {"fluid": {"Viscosity": POWER_LAW}},
        "Boundary conditions": {"in": on("bottom", "developed inflow", **entries),
                                "out": on("top", "outflow")},
        "Postprocess": {"u": error("velocity", "0, 2*5/3*(1 - x^3)")}}), ranks=2)
    assert result["u"] < 1e-6


def test_a_developed_inflow_has_a_plug_whatever_lies_downstream(run):
    """With the plug |y - 1/2| < 1/4 the pressure gradient is 3.2, and the plug's speed 0.2."""
    result = run(channel({
        "Mesh": {"Cells": "3, 8", "Transform": "x, y*(1 - x/2)"},
        "Materials": {"fluid": {"Viscosity": BINGHAM}},
        "Boundary conditions": {"in": on("left", "developed inflow", Mean_velocity="0.2*5/6"),
                                "out": on("right", "outflow")},
        "Postprocess": {"u": error("velocity", "0.2*(1 - max(0, 4*abs(y - 0.5) - 1)^2), 0",
                                   Boundaries="left")}}))
    assert result["u"] < 1e-5


def test_a_developed_inflow_fills_a_tilted_square_duct(run):
    """The series solution has a peak of 2.096256 times its mean."""
    result = run(channel({
        "Mesh": {"Cells": "1, 3, 3", "Transform": "0.8*x - 0.6*y, 0.6*x + 0.8*y, z"},
        "Discretization": {"Degree": 4},
        "Boundary conditions": {"walls": {"Boundaries": "all"}, "out": on("right", "outflow"),
                                "in": on("left", "developed inflow", Mean_velocity=1)},
        "Postprocess": {"peak": at("-0.3, 0.4, 0.5", "velocity_x/0.8"),
                        "Q": on("right", "flow rate")}}, 3), ranks=2)
    assert [result["peak"], result["Q"]] == approx([2.096256, 1], rel=1e-4)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_thixotropic_channel_is_developed_from_its_inlet_on(run, ranks):
    """The stress is  rate (0.5 + 4.5 / (1 + rate)),  and falls evenly to the middle."""
    law = model("moore", Zero_shear_viscosity=5, Infinite_shear_viscosity=0.5, Breakdown=2) | {"Build-up": 2}

    def rate(stress):
        return stress - 5 + np.sqrt((5 - stress)**2 + 2 * stress)
    mean = quad(lambda y: y * rate(4 * y), 0, 1)[0]
    result = run(channel({
        "Mesh": {"Cells": "2, 6"}, "Discretization": {"Degree": 4}, "Physics": {"Thixotropy": {}},
        "Materials": {"fluid": {"Viscosity": law}},
        "Boundary conditions": {"walls": {"Boundaries": "top"}, "middle": on("bottom", "symmetry"),
                                "in": on("left", "developed inflow", Mean_velocity=mean),
                                "out": on("right", "outflow")},
        "Postprocess": {"stress": on("top", "force", Direction="1, 0"), "s": at("0.1, 0.6", "structure")}}),
        ranks=ranks)
    assert [result["stress"], result["s"]] == approx([4, 1 / (1 + rate(2.4))], rel=1e-4)


@pytest.mark.parametrize("name", THIXOTROPIC)
def test_a_thixotropic_couette_flow_starts_up_as_in_the_rheometer(run, name):
    material = {"Viscosity": THIXOTROPIC[name][0]}
    expected, = measure(run, material, case=THIXOTROPY, Times=2, **{"Start-up_rates": 2})["start_up_shear"]
    result = run(channel({
        "Mesh": {"Cells": "1, 1"}, "Output": {"Format": "none"}, "Materials": {"fluid": material},
        "Physics": {"Incompressible flow": {"Inertia": "false"}, "Thixotropy": {}},
        "Initial conditions": {"structure": 1}, "Time": {"End": 2, "Step": 1e-4, "Tolerance": 1e-8},
        "Boundary conditions": {"walls": on("bottom, top", "velocity", Value="2*y, 0"),
                                "ends": on("left, right", "periodic")},
        "Postprocess": {"stress": on("bottom", "force", Direction="1, 0")}}))
    assert result["stress"] == approx(expected["stress"], rel=1e-5)


def test_a_pressure_thickens_a_melt_in_a_long_die(run):
    """By lubrication,  1 - exp(-beta p)  is beta times the pressure of a constant viscosity."""
    result = run(channel({
        "Mesh": {"Upper corner": "100, 1", "Cells": "30, 2"},
        "Physics": {"Incompressible flow": {"Inertia": "false"}},
        "Materials": {"fluid": {"Viscosity": model("barus", Reference_viscosity=1,
                                                   Pressure_coefficient=5e-4)}},
        "Boundary conditions": {"in": on("left", "velocity", Value="6*y*(1 - y), 0"),
                                "out": on("right", "outflow")},
        "Postprocess": {"p": at("10, 0.5", "pressure")}}))
    assert result["p"] == approx(-np.log(1 - 5e-4 * 12 * 90) / 5e-4, rel=1e-3)
