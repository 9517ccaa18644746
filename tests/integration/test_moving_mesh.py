"""Equations on a moving mesh, free surfaces, and fluids that meet solids."""

from math import cos, log, log2, pi, radians, tan

import pytest
import sympy as sp
from pytest import approx

from harness import CASES, at, error, merged, model, on, text
from small_cases import free_surface

MOVING = CASES / "moving-mesh"
WOBBLE = ["0.08*sin(3*t)*sin(3*x + 2*y)*x", "0.1*t*cos(2*x - y)", "0.05*t*x*y*z"]


def carried(dim, dimension, velocity, temperature, changes=None):
    return merged({
        "Dimension": dimension, "Mesh": {"Cells": ", ".join("332"[:dim])},
        "Physics": {"Incompressible flow": {}, "Heat transfer": {},
                    "Given mesh motion": {"Displacement": ", ".join(WOBBLE[:dim])}},
        "Materials": {"fluid": {"Density": 2, "Viscosity": 0.5, "Specific heat": 1.5, "Conductivity": 0.4}},
        "Initial conditions": {"velocity": velocity, "temperature": temperature},
        "Boundary conditions": {"velocity": {"Boundaries": "all", "Value": velocity},
                                "temperature": {"Boundaries": "all", "Value": temperature}},
        "Time": {"End": 0.6, "Step": 0.2},
        "Postprocess": {"u": error("velocity", velocity),
                        "T": error("temperature", temperature)}}, changes or {})


@pytest.mark.parametrize("dimension, velocity, ranks, solver", [
    (2, "1, 2", 1, "direct"), (2, "1, 2", 2, "iterative"), ("axisymmetric", "0, 2", 2, "direct"),
    (3, "1, 2, 3", 2, "direct")])
def test_uniform_fields_stay_exact(run, dimension, velocity, ranks, solver):
    result = run(carried(velocity.count(",") + 1, dimension, velocity, 7,
                         {"Solver": {"Linear solver": solver}}),
                 ranks=ranks)
    assert max(result["u"], result["T"]) < 1e-12


def test_linear_fields_stay_exact_and_results_refer_to_the_moved_mesh(run):
    result = run(carried(2, "axisymmetric", "0, 2", "y - 2*t", {
        "Physics": {"Heat transfer": {"SUPG": "true"}, "Incompressible flow": {"SUPG": "true"},
                    "Given mesh motion": {"Displacement": "t*x, t*y*(1 + y)/2"}},
        "Postprocess": {"volume": model("integral", Expression=1), "probe": at("0.9, 0.7", "temperature"),
                        "heat": on("top", "heat flow"), "rate": on("top", "flow rate")}}), ranks=2)
    assert result["T"] < 1e-10
    assert result["probe"] == approx(0.7 - 1.2, abs=1e-9)
    area = pi * 1.6**2
    assert [result["volume"], result["heat"], result["rate"]] == approx([1.6 * area, -0.4 * area, 2 * area])


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.full
def test_a_manufactured_solution_keeps_its_order(run, ranks):
    x, y, t = sp.symbols("x y t")
    stream = sp.sin(2 * x + y) * sp.cos(y - t)
    u, p, T = sp.Matrix([stream.diff(y), -stream.diff(x)]), sp.cos(x + y), sp.sin(x + 2 * y + t)

    def balance(f, capacity, diffusion):
        return capacity * (f.diff(t) + u[0] * f.diff(x) + u[1] * f.diff(y)) - diffusion * (
            f.diff(x, 2) + f.diff(y, 2))

    def errors(cells, step):
        result = run(carried(2, 2, text(*u), text(T), {
            "Mesh": {"Cells": f"{cells}, {cells}"}, "Time": {"End": 0.3, "Step": step},
            "Discretization": {"Degree": 2 if cells > 3 else 7},
            "Boundary conditions": {"velocity": {"Boundaries": "left, bottom, top"},
                                    "open": on("right", "traction", Value=text(*(
                                        (0.5 * (u.jacobian([x, y]) + u.jacobian([x, y]).T) - p * sp.eye(2))
                                        * sp.Matrix(sp.symbols("normal_x normal_y")))))},
            "Physics": {"Incompressible flow": {"Body force": text(*(
                balance(u, 2, 0.5) + sp.Matrix([p.diff(x), p.diff(y)])))},
                "Heat transfer": {"Heat source": text(balance(T, 3, 0.4)), "SUPG": "true"}}}), ranks=ranks)
        return result["u"], result["T"]

    coarse, fine, order = ((4, 0.01), (8, 0.005), 3) if ranks == 1 else ((2, 0.0125), (2, 0.00625), 2)
    assert [log2(a / b) for a, b in zip(errors(*coarse), errors(*fine))] == approx([order, order], abs=0.15)


def test_view_factors_follow_the_mesh(run):
    """The outer cylinder grows from the radius 2 to 3."""
    result = run(CASES / "radiation/concentric-cylinders.prm", "--no-checks", ranks=2, settings={
        "Physics/Given mesh motion/Displacement": "x - x/sqrt(x^2 + y^2), y - y/sqrt(x^2 + y^2)"})
    assert result["q"] == approx(2 * pi * 5.670374419e-8 * (1000**4 - 300**4) / (1 / 0.8 + 1 / 3), rel=1e-4)


def test_an_inverted_cell_makes_the_step_retry_and_is_then_named(run):
    result = run(carried(2, 2, "0, 0", 1, {
        "Physics": {"Given mesh motion": None, "Mesh smoothing": {}, "Incompressible flow": None},
        "Initial conditions": {"velocity": None}, "Postprocess": {"u": None}, "Time": {"End": 2},
        "Boundary conditions": {"velocity": None, "mesh slip": {"Boundaries": "left, right"},
                                "piston": on("top", "mesh displacement", Value="0, -t")}}), status=3, ranks=2)
    assert "inside out in the cell that was at (" in result.err
    assert result["time"] == approx(1, abs=1e-6)


def test_a_pseudo_solid_bears_more_than_a_harmonic_mesh(run):
    case = {"Dimension": 2, "Mesh": {"Generator": "hyper_shell", "Arguments": "0, 0 : 0.2 : 1 : 8 : true",
                                     "Global refinements": 2},
            "Physics": {"Mesh smoothing": {}}, "Time": {"End": 1, "Step": 0.1},
            "Boundary conditions": {"body": on("0", "mesh displacement", Value="0.6*t, 0")},
            "Postprocess": {"area": model("integral", Expression=1)}}
    assert run(case, status=3)["time"] < 0.6
    result = run(case, settings={"Physics/Mesh smoothing/Method": "pseudo solid"})
    assert result["area"] == approx(result.rows[0]["area"], rel=1e-10)


@pytest.mark.parametrize("name, settings", [("die-swell-round", {"n": 8}), ("die-swell-planar", {"n": 8}),
                                            ("sloshing", {}), ("static-drop", {})])
@pytest.mark.full
def test_a_free_surface_meets_its_reference_on_two_ranks(run, name, settings):
    assert ": ok" in run(MOVING / f"{name}.prm", settings=settings, ranks=2).out


def test_an_adapted_mesh_finds_the_swell(run):
    result = run(MOVING / "die-swell-round.prm", ranks=2,
                 settings={"n": 3, "grading": 2, "Adaptivity/Cycles": 6})
    assert abs(result["swell"] - 1.127) < abs(result.rows[0]["swell"] - 1.127) / 5


def test_a_free_surface_resumes(run):
    case = MOVING / "sloshing.prm"
    settings = {"Time/Step": 0.1, "Checkpointing/Steps between checkpoints": 100}
    whole = run(case, "--no-checks", settings=settings | {"Time/End": 1})
    folder = run(case, "--no-checks", settings=settings | {"Time/End": 0.5}).folder
    resumed = run(case, "--no-checks", output=folder, ranks=2,
                  settings=settings | {"Time/End": 1, "Resume computation": "true"})
    assert resumed["wave"] == approx(whole["wave"], rel=1e-7)


def test_a_meniscus_meets_the_wall_at_its_angle(run):
    angle = radians(60)
    result = run(free_surface({
        "Boundary conditions": {"symmetry": {"Boundaries": "left, bottom"},
                                "wall": on("right", "wetting", Surface_tension=1, Contact_angle=60)},
        "Time": {"End": 40, "Step": 1e-3, "Tolerance": 1e-3},
        "Postprocess": {"p": model("mean", Expression="pressure"),
                        "low": on("left", "maximum", Expression="y"),
                        "high": on("right", "maximum", Expression="y")}}))
    assert [result["p"], result["high"] - result["low"]] == approx(
        [-cos(angle), 1 / cos(angle) - tan(angle)], rel=1e-3)


def test_a_temperature_gradient_drives_marangoni_flow(run):
    """In a long shallow pool the surface moves at  h d(sigma)/dx / (4 mu)."""
    result = run(free_surface({
        "Mesh": {"Upper corner": "12, 1", "Cells": "24, 2"}, "Physics": {"Heat transfer": {}},
        "Materials": {"liquid": {"Conductivity": 1, "Density": 1e-9, "Specific heat": 1}},
        "Initial conditions": {"temperature": "x"},
        "Boundary conditions": {"symmetry": {"Boundaries": "left, right"},
                                "no slip": {"Boundaries": "bottom"},
                                "temperature": {"Boundaries": "left, right", "Value": "x"},
                                "free surface": {"Surface tension": "1e5 - 0.2*temperature"}},
        "Time": {"End": 10, "Step": 2}, "Postprocess": {"u": at("6, 0.999", "velocity_x")}}), ranks=2)
    assert result["u"] == approx(-0.2 * 0.999 * (3 * 0.999 - 2) / 4, rel=1e-3)


def test_a_tank_fills_in_3d(run):
    result = run(free_surface({
        "Mesh": {"Cells": "2, 2, 2"},
        "Boundary conditions": {"symmetry": {"Boundaries": "left, right, back, front"},
                                "free surface": {"Pressure": 3},
                                "velocity": {"Boundaries": "bottom", "Value": "0, 0.5, 0"}},
        "Time": {"End": 1, "Step": 0.5},
        "Postprocess": {"height": model("maximum", Expression="y"),
                        "p": model("mean", Expression="pressure")}},
        3), ranks=2)
    assert [result["height"], result["p"]] == approx([1.5, 3], rel=1e-9)


def layers(changes):
    """A fluid on an elastic layer, between periodic ends."""
    return merged({
        "Dimension": 2, "Mesh": {"Cells": "2, 4", "Regions": {"bed": "y < 0.5", "fluid": "y > 0.5"}},
        "Physics": {"Incompressible flow": {"Regions": "fluid", "Inertia": "false"},
                    "Mesh smoothing": {"Regions": "fluid"}, "Elasticity": {"Regions": "bed"}},
        "Materials": {"oil": {"Regions": "fluid", "Viscosity": 2},
                      "gel": {"Regions": "bed",
                              "Elasticity": model("hooke", Young_modulus=20, Poisson_ratio=0)}},
        "Boundary conditions": {"periodic": {"Boundaries": "left, right"},
                                "displacement": {"Boundaries": "bottom"},
                                "fluid solid interface": {"Boundaries": "all"}}}, changes)


def test_a_pressed_layer_widens_the_gap_and_heat_crosses_it(run):
    result = run(layers({
        "Physics": {"Heat transfer": {}},
        "Materials": {"oil": {"Conductivity": 1, "Density": 1, "Specific heat": 1},
                      "gel": {"Conductivity": 4}},
        "Boundary conditions": {"lid": on("top", "velocity", Value="1, free"),
                                "load": on("top", "traction", Value="0, -4"),
                                "temperature": {"Boundaries": "bottom, top", "Value": "y"}},
        "Postprocess": {"dx": at("0.5, 0.5", "displacement_x"), "dy": at("0.5, 0.5", "displacement_y"),
                        "heat": on("bottom", "heat flow")}}), ranks=2)
    assert [result["dx"], result["dy"], result["heat"]] == approx(
        [2 / 0.6 * 0.5 / 10, -0.1, 1 / (0.6 + 0.5 / 4)], rel=1e-8)


def test_a_sheared_layer_creeps_behind_the_fluid(run):
    """mu (U - dd/dt) / h = G d / h"""
    result = run(layers({"Boundary conditions": {"lid": on("top", "velocity", Value="0.1, 0")},
                         "Time": {"End": 0.2, "Step": 0.004},
                         "Postprocess": {"d": at("0.5, 0.5", "displacement_x")}}))
    assert log(1 - result["d"] / 0.02) == approx(-1, rel=1e-3)


@pytest.mark.parametrize("h, ranks", [(0.04, 1), pytest.param(0.01, 2, marks=pytest.mark.full)])
def test_newton_converges_quadratically_on_the_flag(run, h, ranks):
    result = run(MOVING / "fsi1.prm", *["--no-checks"] * (h > 0.01), ranks=ranks,
                 settings={"h": h, "Solver/Reuse factors": "false", "Solver/Tolerance": 1e-12})
    lines = result.out.split("on the moving mesh")[1].splitlines()
    updates = [float(line.split()[4]) for line in lines if " update " in line]
    assert len(updates) <= 5 and all(b < max(10 * a**2, 1e-9) for a, b in zip(updates, updates[1:]))
    assert result["uy_A"] > 0


def test_the_error_of_the_drag_on_the_flag_is_estimated(run):
    result = run(MOVING / "fsi1.prm", "--no-checks", ranks=2, settings={
        "h": 0.08, "Mesh/Simplices": "split", "Adaptivity/Cycles": 1, "Adaptivity/Goal": "drag"})
    assert abs(result["drag_error"]) == approx(abs(result["drag"] - 14.295), rel=0.5)


@pytest.mark.full
@pytest.mark.parametrize("name", ["die-swell-round", "die-swell-planar", "die-swell-oldroyd", "die-swell-ptt",
                                  "drop-from-orifice", "upsetting", "rotating-block"])
def test_a_case_passes_on_two_ranks(run, name):
    assert ": ok" in run(MOVING / f"{name}.prm", ranks=2).out


def test_a_solid_on_a_moving_mesh_is_refused(run):
    case = layers({"Physics": {"Mesh smoothing": {"Regions": "all"}},
                   "Boundary conditions": {"no slip": {"Boundaries": "top"}}})
    assert "carries its own mesh" in run(case, status=2).err
