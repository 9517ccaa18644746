"""State at the integration points, and its convection."""

import random
from math import log, log2, pi

import pytest
from pytest import approx

from harness import CASES, error, merged, model, on

MOVING = CASES / "moving-mesh"
TRIANGLES = {"File": MOVING / "square.geo", "Simplices": "native"}


def stream(velocity, q, changes=None, cells=4):
    dim = velocity.count(",") + 1
    return merged({
        "Dimension": dim, "Constants": {"N": cells},
        "Mesh": {"Lower corner": ", ".join(["-1"] * dim), "Cells": ", ".join([str(cells)] * dim)},
        "Physics": {"Given flow": {"Velocity": velocity}, "q": model("material state")},
        "Initial conditions": {"q": q},
        "Boundary conditions": {"inflow": on("all", "fixed value", Field="q", Value=q)},
        "Time": {"End": 0.5, "Step": 0.125},
        "Postprocess": {"error": error("q", q), "inside": model("integral", Expression="q"),
                        "out": model("carried out", Field="q"), "high": model("maximum", Expression="q"),
                        "low": model("minimum", Expression="q")}}, changes or {})


def on_triangles(case):
    return case | {"Mesh": TRIANGLES}


@pytest.mark.parametrize("dim, native, cells, ranks", [(2, True, 12, 2), (2, False, 12, 1), (3, False, 9, 2)])
@pytest.mark.full
def test_convection_is_of_second_order(run, dim, native, cells, ranks):
    def error_with(n):
        case = stream(", ".join(["1", "0.5", "-0.3"][:dim]), "bump",
                      {"Functions": {"r": f"(x - t + 0.25)^2 + (y - t/2)^2 + {dim - 2}*(z + 0.3*t)^2",
                                     "bump": "max(0, 1 - 2*r)^4"}}, n)
        return run(on_triangles(case) if native else case, ranks=ranks)["error"]

    assert log2(error_with(cells) / error_with(2 * cells)) > 1.8


@pytest.mark.parametrize("seed", range(6))
def test_the_total_is_kept_and_the_limiter_keeps_the_bounds(run, seed):
    generator = random.Random(seed)
    a, b, c, d = (round(generator.uniform(-1, 1), 2) for _ in range(4))
    scheme = [{}, {"Limiter": "true"}, {"Convection": "upwind"}][seed % 3]
    case = stream(f"{a} + {c}*x + {d}*y, {b} - ({c})*y + x", "abs(x - 0.3) < 0.5 && y > -0.4",
                  {"Physics": {"q": scheme}}, 8)
    rows = run(on_triangles(case) if seed < 3 else case, ranks=1 + seed % 3).rows
    assert abs(rows[-1]["out"]) > 1e-3
    assert [row["inside"] + row["out"] for row in rows] == approx([rows[0]["inside"]] * len(rows), rel=1e-13)
    if scheme:
        assert -1e-12 < rows[-1]["low"] and rows[-1]["high"] < 1 + 1e-12


def test_material_at_rest_keeps_its_state_while_the_mesh_moves(run):
    def error_with(step):
        return run(stream("0, 0", "x + 2*y", {"Time": {"Step": step}, "Physics": {"Given mesh motion": {
            "Displacement": "0.3*t*(1 - x^2), 0.2*t*x*(1 - y^2)"}}}, 16), ranks=2)["error"]

    assert error_with(0.05) < 4e-3


def test_the_state_survives_refinement_and_a_restart(run):
    case = stream("1, 0.5", "exp(-20*((x + 0.3)^2 + y^2))", {
        "Physics": {"q": {"Rate": 0.5}}, "Boundary conditions": {"inflow": {"Value": "0.5*t"}},
        "Adaptivity": {"Cycles": 3, "Interval": 2, "Maximum unknowns": 6000},
        "Time": {"Step": 1 / 32}, "Checkpointing": {"Steps between checkpoints": 100},
        "Postprocess": {"error": {"Exact": "0.5*t + exp(-20*((x + 0.3 - t)^2 + (y - t/2)^2))"}}}, 8)
    whole = run(case)
    assert whole["error"] < 0.03 and len({row["cells"] for row in whole.rows}) > 2
    folder = run(case, settings={"Time/End": 7 / 32}, ranks=2).folder
    resumed = run(case, settings={"Resume computation": "true"}, output=folder, ranks=3)
    assert [resumed["error"], resumed["out"]] == approx([whole["error"], whole["out"]], rel=1e-6)


@pytest.mark.parametrize("n, scheme, ranks, limits", [
    (14, "van haaren", 2, (65.44, 197.5)), (14, "upwind", 1, (418.5, 1116)),
    *[pytest.param(*row, marks=pytest.mark.full) for row in [
        (28, "van haaren", 2, (18.19, 60.88)), (56, "van haaren", 1, (10.52, 39.07)),
        (56, "van haaren", 2, (10.52, 39.07)), (28, "upwind", 2, (323.8, 888.3)),
        (56, "upwind", 2, (227.5, 656.9))]]])
def test_molenkamp_against_the_paper(run, n, scheme, ranks, limits):
    result = run(MOVING / "molenkamp.prm", "--no-checks", ranks=ranks,
                 settings={"N": n, "Physics/q/Convection": scheme})
    found = [1e4 * result["L1"], 1e4 * result["L2"]]
    print(n, scheme, found)
    if scheme == "upwind":
        assert found == approx(limits, rel=0.25)
    else:
        assert found[0] <= limits[0] and found[1] <= limits[1]


def test_a_billet_with_friction_bulges_and_keeps_its_volume(run):
    result = run(MOVING / "upsetting.prm", "--no-checks", ranks=2, settings={
        "friction": 0.3, "Time/Step": 0.04, "Mesh/Cells": "4, 4",
        "Postprocess/volume/Model": "integral", "Postprocess/volume/Expression": 1})
    assert result["least strain"] < 0.9 * log(2) < 1.1 * log(2) < result["most strain"]
    assert result["volume"] == approx(pi, rel=2e-3)


def test_a_state_needs_time(run):
    assert "needs a section Time" in run(stream("1, 0", 1) | {"Time": None}, status=2).err
