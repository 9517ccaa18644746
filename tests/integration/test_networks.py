"""Thornton's exact elements against an independent integration, and networks tied to a mesh."""
import random
from math import cosh, exp, tanh

import mpmath as mp
import pytest
from pytest import approx

from harness import CASES, at, merged, model, on, read_table
from small_cases import conduction

mp.mp.dps = 60
K, STATIONS = 1.5, (0, 0.25, 1)
# Entries, surface per volume, length, and the cross section.
SHAPES = {
    "rod": ({"Length": 2, "Area": 0.5, "Perimeter": 3}, 6, 2, lambda x: 0.5),
    "slab": ({"Thickness": 2, "Area": 0.5}, None, 2, lambda x: 0.5),
    "hollow cylinder": ({"Radii": "1, 3", "Height": 2}, None, 2, lambda x: 4 * mp.pi * (1 + x)),
    "hollow sphere": ({"Radii": "3, 1"}, None, 2, lambda x: 4 * mp.pi * (3 - x)**2),
    "cylindrical shell": ({"Length": 2, "Radius": 3, "Thickness": 0.25}, 4, 2, lambda x: 1.5 * mp.pi),
    "conical shell": ({"Radii": "4, 1", "Height": 4, "Thickness": 0.25}, 4, 5,
                      lambda x: mp.pi / 2 * (4 - 3 * x / 5)),
    "spherical shell": ({"Radius": 2, "Thickness": 0.25, "Latitudes": "-30, 60"}, 4, mp.pi,
                        lambda x: mp.pi * mp.cos(x / 2 - mp.pi / 6)),
    "flow passage": ({"Length": 2, "Area": 0.5, "Perimeter": 3, "Specific heat": 2}, 6, 2, lambda x: 0.5),
}


def integrate(area, length, rate, loss, source, ends):
    """Solves -(k A T')' + rate T' + A (loss T - source) = 0 by Taylor series, with no closed form.

    The series spans a short piece. Its heat flows are affine in its end temperatures, and pieces are
    joined by eliminating the node between them. Returns T and the heat flow at the STATIONS.
    """
    speed = abs(rate) / (K * area(0)) + mp.sqrt(loss / K)

    def short(a, h):
        A = [K * c * h**n for n, c in enumerate(mp.taylor(area, a, 3))] if is_polynomial else [
            K * area(a) / mp.cos(a / 2 - mp.pi / 6) * mp.cos(a / 2 - mp.pi / 6 + n * mp.pi / 2)
            * (h / 2)**n / mp.factorial(n) for n in range(20)]
        columns = []
        for value, slope, load in ((1, 0, 0), (0, 1, 0), (0, 0, source)):
            T = [mp.mpf(value), mp.mpf(slope)]
            for n in range(36):
                terms = list(enumerate(A[:n + 2]))
                right = rate * h * (n + 1) * T[n + 1] + h**2 / K * sum(
                    c * (loss * T[n - j] - (load if j == n else 0)) for j, c in terms if j <= n)
                T.append((right / (n + 1) - sum(c * (n + 2 - j) * T[n + 2 - j] for j, c in terms[1:]))
                         / (A[0] * (n + 2)))
            columns.append((sum(T), -sum(A) * sum(n * c for n, c in enumerate(T)) / h))
        (t0, q0), (t1, q1), (tp, qp) = columns
        slope = mp.matrix([-t0, 1, -tp]) / t1
        return -A[0] / h * slope, mp.matrix([q0, 0, qp]) + q1 * slope

    def join(left, right):
        middle = mp.matrix([left[1][0], -right[0][1], left[1][2] - right[0][2]]) / (right[0][0] - left[1][1])
        return (mp.matrix([left[0][0], 0, left[0][2]]) + left[0][1] * middle,
                mp.matrix([0, right[1][1], right[1][2]]) + right[1][0] * middle), middle

    def piece(a, b):
        if (b - a) * speed < 2 and b - a <= length / 8:
            return short(a, b - a)
        left = piece(a, (a + b) / 2)
        return join(left, left if is_uniform else piece((a + b) / 2, b))[0]

    is_uniform, is_polynomial = area(0) == area(length), abs(mp.diff(area, 0, 3)) < 1e-20
    x, state = mp.mpf(length) * STATIONS[1], mp.matrix([*ends, 1])
    left = piece(mp.mpf(0), x)
    whole, middle = join(left, piece(x, mp.mpf(length)))
    inside = mp.fdot(middle, state)
    return [ends[0], inside, ends[1]], [mp.fdot(whole[0], state), mp.fdot(left[1], [ends[0], inside, 1]),
                                        mp.fdot(whole[1], state)]


def compare(run, shape, numbers):
    """One element for each fin and Peclet number and each load, between given temperatures."""
    entries, surface, length, area = SHAPES[shape]
    generator, physics, results, expected = random.Random(shape), {}, {}, []
    loads = [(None, 0), ("Heat source", 1)] + [("Surface flux", surface)] * (surface is not None)
    for fin, peclet in numbers:
        for load, factor in loads:
            name, size = f"e{len(expected)}", generator.uniform(1, 3)
            ends = (0.5, 0.5) if load else (generator.uniform(1, 2), generator.uniform(-2, 0))
            h, flow = float(K * (fin / length)**2) / (surface or 1), peclet * K * 0.5 / 4
            physics[name] = model(shape, From=name + "a", To=name + "b", Conductivity=K) | entries | (
                {"Coefficient": h, "Ambient temperature": 0.25} if fin else {}) | (
                {"Mass flow": flow} if shape == "flow passage" else {}) | ({load: size} if load else {})
            for end, value in zip("ab", ends):
                physics[name + end] = model("network node", Temperature=value)
            results[name] = model("network profile", Elements=name, Points=5)
            loss = mp.mpf(h) * (surface or 1)
            expected.append(integrate(area, length, 2 * flow, loss, loss / 4 + size * factor, ends))
    folder = run({"Physics": physics, "Postprocess": results}).folder
    for name, columns in zip(results, expected):
        rows = read_table(folder / f"{name}.csv")
        for key, values in zip(("temperature", "heat_flow"), columns):
            values = [float(value) for value in values]
            assert [rows[i][key] for i in (0, 1, 4)] == approx(values, abs=1e-12 * max(map(abs, values)),
                                                               rel=1e-10), (name, key)


@pytest.mark.parametrize("shape", SHAPES)
def test_each_element_matches_an_integration(run, shape):
    if shape == "flow passage":
        numbers = [(0, 0), (0, 1e-8), (0, 3), (0, 1e4), (1e-8, 1e-8), (1e-8, 1e4), (2, 3), (1e4, 1e-8),
                   (1e4, 1e4)]
    elif shape in ("rod", "cylindrical shell", "conical shell"):
        numbers = [(fin, 0) for fin in (0, 1e-8, 1e-3, 2, 60 if shape == "conical shell" else 1e4)]
    else:
        numbers = [(0, 0)]
    compare(run, shape, numbers)


@pytest.mark.full
def test_a_cone_matches_an_integration_at_a_large_fin_number(run):
    compare(run, "conical shell", [(1e4, 0)])


@pytest.mark.parametrize("m", [1e-8, 3, 500, 1e4])
def test_a_fin_keeps_its_digits(run, m):
    result = run(CASES / "networks/fin.prm", settings={"m": m})
    assert [result["T_tip"], result["heat"]] == approx([float(mp.sech(m)), m * tanh(m)], rel=1e-12, abs=0)


def test_linear_elements_converge_to_the_exact_ones(run):
    tips = [run(CASES / "networks/fin.prm", "--no-checks", settings={
        "Physics/fin/Interpolation": "linear", "Physics/fin/Segments": n})["T_tip"] for n in (20, 40)]
    assert (tips[0] - 1 / cosh(2)) / (tips[1] - 1 / cosh(2)) == approx(4, rel=0.01)


def test_only_linear_elements_oscillate_where_flows_merge(run):
    folder = run(CASES / "networks/merging-flow.prm", ranks=2).folder
    for name, is_monotone in (("exact", True), ("linear", False)):
        values = [round(row["temperature"], 9) for row in read_table(folder / f"{name}.csv")]
        assert (values == sorted(values, reverse=True)) == is_monotone


def test_the_spoon_is_found_without_any_given_temperature(run):
    result = run(CASES / "networks/coffee-spoon.prm", settings={"h_coffee": 3e-18, "h_air": 1e-18})
    assert result["T_exact"] == approx(125, rel=1e-12)


@pytest.mark.parametrize("ranks, solver", [(1, "direct"), (2, "direct"), (2, "iterative")])
def test_a_cooled_plate_closes_its_balance(run, ranks, solver):
    result = run(CASES / "networks/cooled-plate.prm", ranks=ranks, settings={"Solver/Linear solver": solver})
    assert result["imbalance"] < 1e-8 and result["into_fin"] > 100


ROD = model("rod", From="base", To="tip", Length=1, Area=1, Perimeter=1, Conductivity=1, Coefficient=4,
            Ambient_temperature=0)


@pytest.mark.parametrize("film", [None, 5])
def test_a_wall_with_a_fin_is_two_resistances(run, film):
    result = run(conduction({
        "Physics": {"fin": ROD}, "Postprocess": {"T": at("0, 0.3", "temperature")},
        "Boundary conditions": {"cold": on("left", "network tie", Value=None, Node="base", Coefficient=film),
                                "hot": {"Model": "heat flux", "Value": 3}}}))
    assert result["T"] == approx(3 / (2 * tanh(2)) + (3 / film if film else 0), rel=1e-9)


def exchanger_error(run, n):
    def passage(name, rate):
        return model("flow passage", From=name + " in", To=name + " out", Length=1, Area=1, Specific_heat=1,
                     Conductivity=1e-9, Mass_flow=rate, Segments=n)

    result = run(conduction({
        "Mesh": {"Cells": f"{n}, 1"}, "Materials": {"solid": {"Conductivity": "1e-9, 1"}},
        "Physics": {"a": passage("a", 0.25), "b": passage("b", 0.5),
                    "a in": model("network node", Temperature=1),
                    "b in": model("network node", Temperature=0)},
        "Boundary conditions": {
            "cold": on("top", "network tie", Value=None, Element="a", Coefficient=2, Start="0, 1",
                       End="1, 1"),
            "hot": on("bottom", "network tie", Value=None, Element="b", Coefficient=2, Start="1, 0",
                      End="0, 0")},
        "Postprocess": {"T": model("network temperature", Node="a out")}}), ranks=2)
    return 1 - result["T"] - (1 - exp(-1)) / (1 - exp(-1) / 2)


def test_channels_along_a_wall_converge_to_the_counterflow_exchanger(run):
    assert exchanger_error(run, 32) / exchanger_error(run, 64) == approx(4, rel=0.02)


@pytest.mark.parametrize("changes, message", [
    ({"Physics": {"fin": {"Coefficient": 0}}}, "Nothing fixes the temperature"),
    ({"Physics": {"bass": model("network node", Temperature=1)}}, "No element has this node"),
    ({"Physics": {"fin": {"Model": "flow passage", "Mass flow": 1, "Specific heat": 1}}}, "does not balance"),
    ({"Physics": {"fin": {"Perimeter": None}}}, "Perimeter"),
    ({"Postprocess": {"T": {"Node": "top"}}}, 'has a node "top"'),
    ({"Time": {"End": 1, "Step": 1}}, "needs a model with a field")])
def test_bad_networks_are_refused(run, changes, message):
    case = {"Physics": {"fin": ROD}, "Postprocess": {"T": model("network temperature", Node="tip")}}
    assert message in run(merged(case, changes), status=2).err
