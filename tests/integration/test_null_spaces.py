"""What the equations leave open is taken out, refused or warned of, in any direction."""

import random
from math import cos, pi, sin

import pytest
from pytest import approx

from harness import ROOT, at, error, merged, model, on
from small_cases import channel, conduction, solid

SOLVING = ROOT / "tests/fixtures/solving"


def turned(angle):
    c, s = cos(angle), sin(angle)
    return f"{c}*x - {s}*y, {s}*x + {c}*y"


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_tilted_channel_without_friction_is_refused(run, ranks):
    result = run(SOLVING / "slip-tilted-channel.prm", status=2, ranks=ranks)
    assert "translation along (0.8, 0.6)" in result.err and not result.folder.exists()


def test_a_tilted_pipe_of_curved_tetrahedra_without_friction_is_refused(run):
    (run.folder / "pipe.geo").write_text(
        'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 1, 1, 1, 0.5}; Physical Volume(1) = {1};'
        'Physical Surface("top") = {1}; Physical Surface("right") = {2}; Physical Surface("left") = {3};'
        "Mesh.MeshSizeMax = 0.4; Mesh.ElementOrder = 2;")
    result = run(channel({"Mesh": {"Cells": None, "File": "pipe.geo"}, "Boundary conditions": {
        "walls": on("top", "slip"), "in": on("left", "pressure", Value=1),
        "out": on("right", "outflow")}}, 3), status=2)
    assert "translation along (0.57" in result.err


def test_a_slight_taper_holds_a_channel_without_friction(run):
    """Between walls at a slope s, the stress of extension balances the pressure."""
    result = run(SOLVING / "slip-tilted-channel.prm", settings={"Mesh/Transform": "x, y*(1 + 0.005*x)"})
    assert 1e3 < abs(result["u"]) < 1e6 and "Nothing holds" not in result.out


@pytest.mark.parametrize("settings, ranks", [
    ({}, 1), ({"Initial conditions/velocity": "-y, x"}, 3), ({"Solver/Linear solver": "iterative"}, 2)])
def test_the_spin_between_slip_circles_is_taken_out(run, settings, ranks):
    result = run(SOLVING / "slip-circles-spin.prm", settings=settings, ranks=ranks)
    assert abs(result["spin"]) < 1e-9 and result["u"] == approx(0.126395, rel=1e-5)
    assert "rotation about (0, 0)" in result.out and "Warning" not in result.out


@pytest.mark.full
def test_convection_between_slip_circles_has_no_spin(run):
    result = run(SOLVING / "slip-circles-convection.prm", ranks=3)
    assert result["time"] == 0.05 and abs(result["spin"]) < 1e-6 * result["u"]


def test_a_torque_between_slip_circles_is_refused_unless_inertia_takes_it(run):
    torque = {"Physics/Incompressible flow/Body force": "-y, x"}
    assert "loads drive" in run(SOLVING / "slip-circles-spin.prm", settings=torque, status=2).err
    result = run(SOLVING / "slip-circles-spin.prm", settings=torque | {
        "Physics/Incompressible flow/Inertia": "true", "Materials/m/Density": 2, "Time/End": 0.2,
        "Time/Step": 0.1, "Mesh/Global refinements": 2})
    assert result["spin"] == approx(0.1, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_solid_on_a_tilted_plane_slides_only_if_it_is_pushed_along(run, seed):
    angle = random.Random(seed).uniform(0.1, 1.4)
    normal = (-sin(angle), cos(angle))

    def block(traction):
        return solid({"Mesh": {"Transform": turned(angle)},
                      "Boundary conditions": {"symmetry": {"Boundaries": "bottom"},
                                              "load": on("top", "traction", Value=traction)},
                      "Postprocess": {"sinks": model("mean", Boundaries="top", Expression=(
                          f"{normal[0]}*displacement_x + {normal[1]}*displacement_y"))}})
    assert run(block(f"{-normal[0]}, {-normal[1]}"), ranks=1 + seed)["sinks"] == approx(-0.091, rel=1e-9)
    assert "translation" in run(block("0, -1"), status=2, ranks=1 + seed).err


@pytest.mark.parametrize("dim", [2, 3])
def test_a_body_without_supports_stretches_about_its_centre(run, dim):
    pull, rest = "normal_x" + ", 0" * (dim - 1), ", -0.03*(z - 0.5)" * (dim - 2)
    exact = "0.091*(x - 0.5), -0.039*(y - 0.5)" if dim == 2 else "0.1*(x - 0.5), -0.03*(y - 0.5)" + rest
    result = run(solid({"Boundary conditions": {"symmetry": None, "pull": on("all", "traction", Value=pull)},
                        "Postprocess": {"error": error("displacement", exact)}}, dim), ranks=dim)
    assert result["error"] < 1e-10 and "Warning" not in result.out


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_iterative_solver_takes_a_free_bar_of_steel(run, ranks):
    result = run(solid({
        "Mesh": {"Upper corner": "4, 1", "Cells": "16, 4"}, "Solver": {"Linear solver": "iterative"},
        "Materials": {"solid": {"Elasticity": {"Young modulus": 2e11}}},
        "Boundary conditions": {"symmetry": None, "pull": on("all", "traction", Value="1e6*normal_x, 0")},
        "Postprocess": {"end": at("4, 0.5", "displacement_x")}}), ranks=ranks)
    assert result["end"] == approx(2 * 0.91e6 / 2e11, rel=1e-7)


def test_loads_that_nearly_balance_get_a_warning(run):
    case = solid({"Boundary conditions": {"symmetry": None,
                                          "pull": on("all", "traction", Value="normal_x*(1 + 0.01*x), 0")}})
    assert "miss their balance by 0.5 %" in run(case).out


def test_a_periodic_channel_is_free_along_its_walls_but_cannot_turn(run):
    result = run(channel({
        "Physics": {"Incompressible flow": {"Body force": "cos(pi*y), 0"}}, "Mesh": {"Cells": "3, 8"},
        "Boundary conditions": {"walls": {"Model": "slip"}, "ends": on("left, right", "periodic")},
        "Postprocess": {"u": at("0.3, 0", "velocity_x")}}), ranks=2)
    assert result["u"] == approx(2 / pi**2, rel=1e-4) and "further" not in result.out


def test_a_field_that_a_zero_coefficient_cuts_off_is_named(run):
    case = conduction({"Materials": {"solid": {"Conductivity": "abs(x - 0.5) < 0.25 ? 1 : 1e-30"}},
                       "Initial conditions": {"temperature": 7}})
    result = run(case, ranks=2)
    assert 'Warning: The equations do not determine "temperature"' in result.out
    heated = merged(case, {"Physics": {"Heat transfer": {"Heat source": "abs(x - 0.5) < 0.25"}}})
    assert 'do not determine "temperature"' in run(heated, status=3).err


def test_a_jacobian_that_ends_singular_is_found_too(run):
    result = run(conduction({
        "Constants": {"k": 1e-30}, "Solver": {"Continuation": {"Constant": "k", "Start": 1}},
        "Materials": {"solid": {"Conductivity": "abs(x - 0.5) < 0.25 ? 1 : k"}}}))
    assert "one of many" in result.out


@pytest.mark.parametrize("ranks", [1, 3])
def test_steps_in_pseudo_time_leave_no_rate_behind(run, ranks):
    result = run(SOLVING / "mean-age.prm", ranks=ranks)
    assert "pseudo-time" in result.out and abs(result["defect"]) < 1e-10


def test_slip_on_a_polygon_gets_a_warning_and_on_the_circle_is_right(run):
    assert "Warning: Boundary conditions/slip" in run(SOLVING / "slip-polygon.prm", ranks=3).out
    result = run(SOLVING / "slip-polygon.prm", settings={
        f"Mesh/Curved boundaries/{name}/{entry}": value for name in ("inner", "outer")
        for entry, value in {"Model": "sphere", "Boundaries": name, "Center": "0, 0"}.items()})
    assert result["u"] == approx(2, rel=1e-3) and "Warning" not in result.out


def test_a_warning_is_repeated_stands_in_the_report_and_fails_a_strict_run(run):
    result = run(SOLVING / "slip-polygon.prm", "--strict", status=1)
    log, report = ((result.folder / name).read_text() for name in ("log.txt", "report.html"))
    assert log.count("Warning: ") == 2 and log.rindex("Warning: ") > log.index("Results")
    assert report.index("Warning: ") < report.index("Results") and "--strict" in result.err
    run(conduction(), "--strict")
