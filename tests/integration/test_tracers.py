"""Tracers in flows whose paths are known."""

import meshio
import numpy as np
import pytest
from pytest import approx

from harness import CASES, merged, model, on, read_table
from rheometry import column
from small_cases import channel, fine_at_first

PIPE = CASES / "flow/residence-time.prm"


def given(velocity, tracers, changes=None, dim=2):
    return merged({"Dimension": dim, "Mesh": {"Cells": ", ".join(["5"] * dim)},
                   "Physics": {"Given flow": {"Velocity": velocity}},
                   "Postprocess": {"dye": model("tracers") | tracers}}, changes or {})


def statistic(quantity, kind="mean"):
    return model("tracer statistic", Tracers="dye", Quantity=quantity, Statistic=kind)


def table(result):
    rows = read_table(result.folder / "tracers/dye.csv")
    return {name: np.array(column(rows, name)) for name in rows[0]}


@pytest.mark.parametrize("radius, ranks", [(0, 3), (0.25, 1), (0.5, 3), (0.77, 3), (0.999, 1)])
def test_the_residence_time_in_a_pipe(run, radius, ranks):
    """Some start on a line of the mesh, or on the axis."""
    result = run(PIPE, settings={"r0": radius}, ranks=ranks)
    assert result["time_out"] == approx(5 / (2 * (1 - radius**2)), rel=1e-5)


def test_the_mean_residence_time_is_the_volume_over_the_flow_rate(run):
    result = run(channel({
        "Mesh": {"Cells": "24, 8", "Transform": "4*x, y*(1 - 0.5*sin(pi*x)^2)"},
        "Discretization": {"Degree": 3},
        "Boundary conditions": {"walls": {"Model": "slip"}, "in": on("left", "velocity", Value="1 + y, 0"),
                                "out": on("right", "outflow")},
        "Postprocess": {"dye": model("tracers", Count=400, Lower_corner="0, 0", Upper_corner="0, 1",
                                     Weight="velocity_x", Integrals="velocity_x"),
                        "left": statistic("has left"), "way": statistic("integral 1", "minimum")}}), ranks=3)
    assert [result["dye"], result["left"], result["way"]] == approx([3 / 1.5, 1, 4], rel=1e-4)


@pytest.mark.parametrize("dim, ranks", [(2, 1), (2, 4), (3, 3)])
def test_a_rotation_on_curved_and_hanging_cells(run, dim, ranks):
    more = ["0.1", "z - 0.5"][:2 * (dim - 2)]
    result = run(given(", ".join(["-y", "x", *more[:1]]), {
        "Count": 60, "Duration": 3, "Integrals": "x^2 + y^2, x",
        "Lower corner": ", ".join(["-0.25"] * dim), "Upper corner": "0.25, 0.25" + ", 0.1" * (dim - 2)}, {
        "Mesh": {"Transform": ", ".join(["x - 0.5 + 0.1*y*(1 - y)", "y - 0.5 + 0.2*x*(1 - x)", *more[1:]])},
        "Discretization": {"Degree": 4},
        "Adaptivity": {"Cycles": 5 - dim, "Indicators": {"expression": {"Expression": "x > 0.1 && y > 0"}}}},
        dim), ranks=ranks)
    rows = table(result)
    start = rows["x0"] + 1j * rows["y0"]
    assert len(start) == 60 and result["cells"] > 5**dim
    assert rows["x"] + 1j * rows["y"] == approx(start * np.exp(3j), abs=1e-6)
    assert rows["z"] == approx(rows["z0"] + 0.3 * (dim - 2), abs=1e-6)
    assert rows["integral_1"] == approx(3 * abs(start)**2, abs=1e-5)
    assert rows["integral_2"] == approx((start * (np.exp(3j) - 1) / 1j).real, abs=1e-5)


@pytest.mark.parametrize("cells, ranks", [("1, 1", 1), ("4, 4", 3)])
def test_a_path_crosses_periodic_pairs_and_their_corners(run, cells, ranks):
    result = run(given("1, -1", {"Points": "0.5, 0.5; 0.1, 0.3", "Duration": 3.25}, {
        "Mesh": {"Cells": cells}, "Boundary conditions": {"x": on("left, right", "periodic"),
                                                          "y": on("bottom, top", "periodic")}}), ranks=ranks)
    rows = table(result)
    assert [*rows["x"], *rows["y"]] == approx([0.75, 0.35, 0.25, 0.05], abs=1e-5)
    paths = meshio.read(result.folder / "tracers/dye-paths.vtu")
    pieces = np.diff(paths.points[paths.cells[0].data], axis=1)[:, 0]
    assert pieces.sum(axis=0) == approx([6.5, -6.5, 0], abs=1e-4)


def test_no_tracer_leaves_a_closed_domain(run):
    """The flow is not quite along the faceted wall, and turns with the inner one."""
    result = run(channel({
        "Mesh": {"Generator": "hyper_shell", "Cells": None,
                 "Arguments": "0, 0 : 1 : 2 : 8 : true", "Global refinements": 1},
        "Boundary conditions": {"walls": on("1", "slip"), "inner": on("0", "velocity", Value="-y, x")},
        "Postprocess": {"dye": model("tracers", Points="1, 0; 1.00001, 0; 1.5, 0; 0, 1.99999; 2, 0",
                                     Duration=20)}}), ranks=2)
    rows = table(result)
    assert not rows["has_left"].any() and "Warning" not in result.out
    assert rows["x"] + 1j * rows["y"] == approx((rows["x0"] + 1j * rows["y0"]) * np.exp(20j), abs=2e-2)


def test_tracers_that_stay_in_an_eddy_are_reported(run):
    result = run(given("0.5 - y, x - 0.5", {"Points": "0.5, 0.5; 0.6, 0.5; 0.9, 0.9"}))
    assert "2 tracers do not leave" in result.out
    assert result["dye"] == approx(np.arcsin(0.5 / np.hypot(0.4, 0.4)) - np.pi / 4)


UNSTEADY = given("(0.5 - y)*(1 + t), (x - 0.5)*(1 + t)", {
    "Count": 50, "Lower corner": "0.3, 0.3", "Upper corner": "0.7, 0.7", "Integrals": "t*x",
    "Release time": 0.13}, {"Time": {"End": 1, "Step": 0.05},
                            "Checkpointing": {"Steps between checkpoints": 99}})


def check_turns(result):
    rows = table(result)
    start = rows["x0"] + 1j * rows["y0"] - 0.5 - 0.5j
    times = np.linspace(0.13, 1, 2001)
    places = 0.5 + 0.5j + np.outer(start, np.exp(0.5j * ((1 + times)**2 - 1.13**2)))
    assert len(start) == 50 and rows["age"] == approx(0.87)
    assert rows["x"] + 1j * rows["y"] == approx(places[:, -1], abs=1e-5)
    assert rows["integral_1"] == approx(np.trapz(times * places.real, times), abs=3e-4)


def test_tracers_go_through_adaptation_and_a_restart_on_other_ranks(run):
    case = merged(UNSTEADY, merged(fine_at_first(), {"Adaptivity": {"Indicators": {
        "expression": {"Expression": "abs(x - t) < 0.2"}}}}))
    first = run(case, settings={"Time/End": 0.5}, ranks=3)
    result = run(case, settings={"Resume computation": "true"}, output=first.folder, ranks=2)
    assert len({row["cells"] for row in result.rows}) > 2
    check_turns(result)
    frames = sorted((result.folder / "tracers").glob("dye-0*.vtu"))
    assert len(frames) == (result.folder / "tracers/dye.pvd").read_text().count("<DataSet") == 18
    assert meshio.read(frames[-1]).points[:, 0] == approx(table(result)["x"])


def test_a_moving_mesh_does_not_take_the_tracers_along(run):
    """The velocity is given at the places before the motion."""
    motion = "0.3*t*x*(1 - x)", "0.1*t*(x - 0.5)"
    result = run(merged(UNSTEADY, {"Time": {"Step": 0.005}, "Output": {"Format": "none"}, "Physics": {
        "Given mesh motion": {"Displacement": ", ".join(motion)},
        "Given flow": {"Velocity": f"(0.5 - y - {motion[1]})*(1 + t), (x + {motion[0]} - 0.5)*(1 + t)"}}}),
        ranks=2)
    check_turns(result)


def test_a_tracer_leaves_within_a_step(run):
    result = run(given("1 + 2*t, 0", {"Points": "0, 0.5"}, {"Time": {"End": 1, "Step": 0.25}}))
    assert np.isnan(result.rows[2]["dye"]) and result["dye"] == approx((np.sqrt(5) - 1) / 2, rel=1e-7)


@pytest.mark.parametrize("tracers, others, cause", [
    ({"Points": "0.5, 0.5; 2, 0"}, {}, "Point 2 lies outside"),
    ({"Points": "0.5, 0.5, 0.5"}, {}, "2 coordinates"),
    ({}, {}, "either Points or a Count"),
    ({"Count": 5, "Lower corner": "2, 2", "Upper corner": "3, 3"}, {}, "No point of the box"),
    ({"Count": 5, "Release time": 1}, {}, "section Time"),
    ({"Count": 5}, {"s": statistic("integral 1")}, "Quantity"),
    ({"Count": 5}, {"s": statistic("x") | {"Tracers": "ink"}}, "No set of tracers")])
def test_bad_input_is_named_before_the_run(run, tracers, others, cause):
    result = run(given("1, 0", tracers, {"Postprocess": others}), status=2)
    assert cause in result.err and not result.folder.exists()


def test_a_tracer_leaves_through_a_wall_with_weak_suction(run):
    result = run(given("1, 0.005", {"Points": "0, 0.5"}, {"Mesh": {"Upper corner": "400, 1"}}))
    assert result["dye"] == approx(100, rel=1e-4)


@pytest.mark.parametrize("entry, text, word", [("Integrals", "x < 0.55", "smeared"),
                                               ("Weight", "y - 0.6", "negative")])
def test_a_doubtful_expression_gets_a_warning(run, entry, text, word):
    result = run(given("1, 0", {"Points": "0, 0.5", entry: text}))
    assert word in result.out + result.err
