"""Species and reactions, against closed forms and SciPy's integrators."""

from math import cosh, exp, log2

import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.special import i0, i1

from harness import CASES, at, merged, model, on
from small_cases import conduction


def reaction(equation, constant, **entries):
    return model("reaction", Equation=equation, Rate_constant=constant, **entries)


def vessel(changes):
    return merged({"Dimension": 2, "Mesh": {"Cells": "2, 1"}, "Physics": {"Species": {"Names": "A, B",
                                                                                      "Diffusivity": 1}},
                   "Initial conditions": {"A": 1, "B": 0}}, changes)


@pytest.mark.parametrize("settings, ranks", [({}, 1), ({"Pe": 3, "Da": 7, "Physics/Species/SUPG": "true"},
                                                       2)])
def test_the_reacting_channel(run, settings, ranks):
    assert run(CASES / "reactions/reacting-channel.prm", settings=settings,
               ranks=ranks).out.count(": ok") == 3


@pytest.mark.parametrize("k1, k3, is_split, tolerance", [(0.04, 1e4, True, 1e-5), (0.5, 2e3, True, 1e-5),
                                                         (0.04, 1e4, False, 2e-3)])
def test_robertsons_system(run, k1, k3, is_split, tolerance):
    def slopes(_, c):
        slow, fastest, fast = k1 * c[0], 3e7 * c[1]**2, k3 * c[1] * c[2]
        return [fast - slow, slow - fast - fastest, fastest]
    coupled = {f"Physics/{name}/Split": "false"
               for name in ("slow", "fastest", "fast")} | {"Time/Step": 1e-5, "Time/Tolerance": 1e-5}
    result = run(CASES / "reactions/robertson.prm", "--no-checks", ranks=2 if is_split else 1,
                 settings={"k1": k1, "k3": k3} | ({} if is_split else coupled))
    expected = solve_ivp(slopes, (0, 40), [1, 0, 0], "Radau", rtol=1e-10, atol=1e-14).y[:, -1]
    assert [result[f"mean_{name}"] for name in "ABC"] == approx(expected, rel=tolerance)


@pytest.mark.parametrize("split, step, tolerance", [("true", 0.5, 1e-5), ("false", 0.005, 2e-3)])
def test_an_adiabatic_ignition(run, split, step, tolerance):
    def slopes(_, state):
        rate = 9e3 * state[1]**0.5 * exp(-12 / state[1]) * max(state[0], 0)**1.5
        return [-2 * rate, 6 / 3 * rate]
    result = run(vessel({
        "Physics": {"Heat transfer": {}, "burning": reaction("2 A -> B", 9e3, Orders=1.5,
                                                             Temperature_exponent=0.5, Activation_energy=24,
                                                             Gas_constant=2, Heat_release=6, Split=split)},
        "Materials": {"gas": {"Density": 1.5, "Specific heat": 2, "Conductivity": 1}},
        "Initial conditions": {"temperature": 1}, "Time": {"End": 1, "Step": step},
        "Postprocess": {name: at("0.3, 0.3", name) for name in ("A", "B", "temperature")}}))
    A, T = solve_ivp(slopes, (0, 1), [1, 1], "Radau", rtol=1e-10, atol=1e-12).y[:, -1]
    assert A < 0.9 and [result["A"], result["B"], result["temperature"]] == approx([A, (1 - A) / 2, T],
                                                                                   rel=tolerance)


def test_splitting_from_diffusion_is_of_first_order(run):
    errors = [abs(run(vessel({
        "Mesh": {"Cells": "4, 1"}, "Discretization": {"Degree": 4},
        "Physics": {"decay": reaction("A ->", 3, Split="true")},
        "Initial conditions": {"A": "2 + cos(pi*x)"}, "Time": {"End": 0.1, "Step": 0.1 / steps},
        "Postprocess": {"A": at("0, 0", "A")}}), ranks=2)["A"] - exp(-0.3) * (2 + exp(-0.98696044)))
        for steps in (20, 40)]
    assert log2(errors[0] / errors[1]) == approx(1, abs=0.1)


@pytest.mark.parametrize("dimension, dim", [("axisymmetric", 2), (3, 3)])
def test_a_catalyst_pellet(run, dimension, dim):
    """The porosity scales diffusion and reaction alike, and so only the uptake."""
    result = run(vessel({
        "Dimension": dimension, "Mesh": {"Cells": ", ".join("811"[:dim])}, "Discretization": {"Degree": 5},
        "Physics": {"decay": reaction("A -> B", 4)}, "Materials": {"pellet": {"Porosity": 0.5}},
        "Boundary conditions": {"feed": on("right", "fixed value", Field="A", Value=1),
                                "drain": on("right", "influx", Field="B", Value="-3*B")},
        "Postprocess": {"centre": at(", ".join("000"[:dim]), "A"), "in": on("right", "outflux", Field="A"),
                        "out": on("right", "integral", Expression="3*B"),
                        "area": on("right", "integral", Expression=1)}}), ranks=2)
    centre, slope = (1 / cosh(2), 2 * (1 - 1 / cosh(2)**2)**0.5) if dim == 3 else (1 / i0(2),
                                                                                   2 * i1(2) / i0(2))
    assert [result["centre"], -result["in"] / result["area"],
            result["out"] / result["area"]] == approx([centre, slope / 2, slope / 2], rel=1e-8)


@pytest.mark.parametrize("physics, message", [
    ({"burn": reaction("A + -> B", 1)}, "Write each side"), ({"burn": reaction("A = B", 1)}, "then ->"),
    ({"burn": reaction("A -> C", 1)}, 'the field "C"'), ({"burn": reaction("A + B -> B", 1, Orders=1)},
                                                         "one for each reactant"),
    ({"Species": {"Names": "CO, Co"}}, "already a field"), ({"Species": {"Names": "A, x"}}, "is not x"),
    ({"Species": {"Diffusivity": "1, 2, 3"}}, "one for each species")])
def test_faulty_chemistry_is_named(run, physics, message):
    case = conduction(merged({"Physics": {"Species": {"Names": "A, B", "Diffusivity": 1}}},
                             {"Physics": physics}))
    assert message in run(case, status=2).err
