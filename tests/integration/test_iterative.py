"""The iterative and the segregated solvers reach the direct solver's results, in few iterations."""

from math import log2

import pytest
from pytest import approx

from harness import CASES, CAVITY, ROOT, at, error, model, on
from small_cases import channel, conduction, lid

ITERATIVE = {"Solver/Linear solver": "iterative", "Solver/Preconditioner": "sweep"}
CUBE = CASES / "convection/heated-cube.prm"
SMALL_CAVITY = {"Ra": 1e4, "Discretization/Degree": 2}


def test_the_cube_agrees_with_the_direct_solver_on_any_ranks(run):
    small = {"Mesh/Cells": "3, 3, 3", "Mesh/Global refinements": 1}
    direct = run(CUBE, "--no-checks", settings=small)
    assert "factorized" in direct.out
    for ranks in (1, 3):
        result = run(CUBE, "--no-checks", settings=small | ITERATIVE, ranks=ranks)
        assert result["Nu"] == approx(direct["Nu"], rel=1e-9)
        assert 0 < max(result.krylov_iterations) <= 60 and "factorized" not in result.out


def test_small_levels_of_the_sweep_move_to_fewer_ranks(run):
    case = conduction({"Mesh": {"Cells": "160, 160"},
                       "Materials": {"solid": {"Conductivity": "x < 0.5 ? 1 : 1000"}},
                       "Postprocess": {"T": at("0.5, 0.3", "temperature")}})
    result = run(case, settings=ITERATIVE, ranks=6)
    assert result["T"] == approx(1000 / 1001, rel=1e-9) and max(result.krylov_iterations) <= 15


@pytest.mark.parametrize("method, ranks", [("GMRES", 1), ("CG", 2), ("BiCGStab", 2)])
def test_each_krylov_method_with_iterations_that_ignore_mesh_and_degree(run, method, ranks):
    for cells, degree in ((12, 1), (96, 1), (12, 6)):
        result = run(conduction({
            "Mesh": {"Cells": f"{cells}, {cells}"}, "Discretization": {"Degree": degree},
            "Materials": {"solid": {"Conductivity": "x < 0.5 ? 1 : 1000"}},
            "Solver": {"Linear solver": "iterative", "Krylov method": method},
            "Postprocess": {"T": at("0.5, 0.3", "temperature")}}), ranks=ranks)
        assert result["T"] == approx(1000 / 1001, rel=1e-9)
        assert method in result.out and max(result.krylov_iterations) <= 15


@pytest.mark.parametrize("name, changes, most", [
    ("variable viscosity", {"Materials": {"fluid": {"Viscosity": "1e4^(x*y)", "Density": 0}}}, 30),
    ("convection", {"Materials": {"fluid": {"Viscosity": 0.01}}, "Mesh": {"Global refinements": 3}}, 70),
    ("slender", {"Mesh": {"Transform": "x, y/100", "Cells": "16, 2"}}, 30),
    ("discontinuous", {"Physics": {"Incompressible flow": {"Pressure": "discontinuous"}}}, 40)])
def test_the_schur_complement_holds_up(run, name, changes, most):
    result = run(lid(changes), settings=ITERATIVE, ranks=2)
    assert result["u"] == approx(run(lid(changes))["u"], rel=1e-8)
    assert max(result.krylov_iterations) <= most


@pytest.mark.parametrize("step", [1, 1e-3, 1e-7])
def test_iterations_do_not_grow_as_the_time_step_shrinks(run, step):
    case = lid({"Time": {"End": 3 * step, "Step": step}, "Mesh": {"Global refinements": 2},
                "Boundary conditions": {"lid": {"Value": f"4*x*(1 - x)*t/{step}, 0"}}})
    result = run(case, settings=ITERATIVE)
    assert result["u"] == approx(run(case)["u"], rel=1e-7)
    assert result["linear_iterations"] <= 20 * result["nonlinear_iterations"]


@pytest.mark.parametrize("case, column", [
    ("conduction/l-shape", None), ("flow/power-law-pipe", "Q"), ("flow/slider-bearing", None),
    ("flow/swirling-couette", "torque"), ("flow/bingham-channel", "Q")])
def test_reference_cases_pass_iteratively(run, case, column):
    result = run(CASES / f"{case}.prm", settings=ITERATIVE, ranks=2 if column else 1)
    assert ": ok" in result.out and result.krylov_iterations


def test_a_carreau_fluid_whose_viscosity_spans_four_decades(run):
    result = run(CASES / "flow/carreau-cube.prm", "--no-checks", settings={"Mesh/Global refinements": 1})
    assert result["thickest"] > 5e3 * result["thinnest"] and max(result.krylov_iterations) <= 30


@pytest.mark.parametrize("chosen", [None, "ilu", "lu", "multigrid", "my preconditioner"])
def test_a_new_field_with_the_default_and_each_chosen_preconditioner(run, chosen):
    """c = cosh(1 - x) / cosh(1), which the flow along the other direction leaves as it is."""
    libraries = [ROOT / "tests/plugins/solute.cc", ROOT / "doc/examples/my_preconditioner.cc"]
    result = run(channel({
        "Additional shared libraries": ", ".join(map(str, libraries)),
        "Discretization": {"Degree": 4},
        "Physics": {"Solute": {"Decay rate": 2}}, "Materials": {"fluid": {"Diffusivity": 2}},
        "Boundary conditions": {"walls": None, "all": on("all", "velocity", Value="0, 3"),
                                "concentration": {"Boundaries": "left", "Value": 1}},
        "Solver": {"Preconditioners": {"concentration": model(chosen) if chosen else None}},
        "Postprocess": {"c": error("concentration", "cosh(1 - x)/cosh(1)")}}),
        settings=ITERATIVE, ranks=2)
    assert result["c"] < 1e-7 and result.krylov_iterations


def test_a_stalled_solve_says_what_to_try_or_falls_back(run):
    case = conduction({"Mesh": {"Cells": "26, 26, 26"}, "Discretization": {"Degree": 1},
                       "Solver": {"Maximum Krylov iterations": 1, "Method": "newton",
                                  "Preconditioners": {"temperature": model("ilu")}},
                       "Postprocess": {"T": at("0.3, 0.3, 0.3", "temperature")}}, dim=3)
    assert "Linear solver = direct" in run(case, settings=ITERATIVE, status=3).err
    result = run(case, ranks=2)
    assert "goes on with the direct solver" in result.out and result["T"] == approx(0.3, rel=1e-10)


@pytest.mark.parametrize("linear, ranks", [("direct", 1), ("direct", 2), ("iterative", 2)])
def test_segregated_and_coupled_solves_agree(run, linear, ranks):
    result = run(CAVITY, "--no-checks", ranks=ranks, settings=SMALL_CAVITY | {
        "Solver/Coupling": "segregated", "Solver/Groups": "temperature", "Solver/Linear solver": linear})
    assert result["Nu"] == approx(run(CAVITY, "--no-checks", settings=SMALL_CAVITY)["Nu"], rel=1e-8)
    assert 3 < result.out.split(" unknowns\n")[-1].count("sweep over the groups") < 30


def test_the_pressure_correction_is_of_second_order_in_the_velocity(run):
    """The velocity is quadratic and the pressure linear in space, so all error is from the steps."""
    exact = "y^2*sin(3*t), x^2*sin(3*t)"
    force = ("3*y^2*cos(3*t) + 2*x^2*y*sin(3*t)^2 - 0.02*sin(3*t) + cos(2*t),"
             "3*x^2*cos(3*t) + 2*x*y^2*sin(3*t)^2 - 0.02*sin(3*t) + cos(2*t)")
    errors = [run(channel({
        "Mesh": {"Cells": "8, 8"},
        "Physics": {"Incompressible flow": {"Body force": force}},
        "Materials": {"fluid": {"Viscosity": 0.01, "Density": 1}},
        "Boundary conditions": {"walls": on("all", "velocity", Value=exact)},
        "Time": {"End": 0.5, "Step": 0.5 / steps}, "Solver": {"Coupling": "pressure correction"},
        "Postprocess": {"u": error("velocity", exact)}}), ranks=ranks)["u"]
        for steps, ranks in ((20, 1), (40, 2), (80, 1))]
    assert [log2(errors[0] / errors[1]), log2(errors[1] / errors[2])] == approx([2, 2], abs=0.25)


def test_multigrid_bears_short_steps_with_advection(run):
    result = run(CASES / "flow/unsteady-cylinder.prm", "--no-checks", settings={
        "Solver/Coupling": "pressure correction", "Time/Start": 2, "Time/End": 2.2})
    assert "rolled back" not in result.out and result["linear_iterations"] <= 10


@pytest.mark.full
def test_the_pressure_correction_sheds_vortices(run):
    result = run(CASES / "flow/unsteady-cylinder.prm", ranks=2,
                 settings={"Solver/Coupling": "pressure correction", "Time/Step": 0.00125})
    assert result.out.count(": ok") == 2 and "rolled back" not in result.out


@pytest.mark.parametrize("settings, message", [
    ({"Linear solver": "iterativ"}, "iterative"),
    ({"Groups": "velocity"}, "needs Coupling = segregated"),
    ({"Coupling": "segregated", "Groups": "temprature"}, '"temperature"'),
    ({"Coupling": "segregated", "Groups": "pressure"}, "needs the field that it constrains"),
    ({"Coupling": "segregated", "Groups": "temperature; temperature"}, "named twice"),
    ({"Coupling": "pressure correction", "Linear solver": "direct"}, "needs the iterative"),
    ({"GMRES restart": 0}, "at least 1"),
    ({"Preconditioners/presure/Model": "ilu"}, '"pressure"'),
    ({"Preconditioners/velocity/Model": "multigird"}, '"multigrid"'),
    ({"Preconditioners/velocity/Model": "schur complement", "Linear solver": "iterative"}, "constraint"),
    ({"Preconditioners/pressure/Model": "lu", "Linear solver": "iterative"}, "no block of its own")])
def test_bad_settings_are_named(run, settings, message):
    result = run(CAVITY, status=2, settings=SMALL_CAVITY | {f"Solver/{k}": v for k, v in settings.items()})
    assert message in result.err
