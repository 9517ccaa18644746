"""The coupled multigrid reaches the direct solver's results in few iterations, on any mesh and ranks."""

import pytest
from pytest import approx

from harness import CASES, ROOT, merged, model, on
from small_cases import lid

SCALE = ROOT / "tests/fixtures/scale"
ITERATIVE = {"Solver/Linear solver": "iterative"}
COUPLED = ITERATIVE | {"Solver/Preconditioner": "coupled multigrid"}
DIRECT = {"Solver/Linear solver": "direct"}
CREEPING = {"Physics": {"Incompressible flow": {"Inertia": "false"}}}


def compare(run, case, column, most, settings=None, ranks=1):
    settings = settings or {}
    result = run(case, "--no-checks", settings=settings | COUPLED, ranks=ranks)
    assert "factorized" not in result.out and 0 < max(result.krylov_iterations) <= most
    assert result[column] == approx(run(case, "--no-checks", settings=settings | DIRECT)[column], rel=1e-7,
                                    abs=0)
    return result


def fluid(**entries):
    return {"Materials": {"fluid": entries}}


def flow(**entries):
    return {"Physics": {"Incompressible flow": entries}}


SLIPPERY_RING = {
    "Mesh": {"Cells": "4, 12", "Lower corner": "1, 0", "Upper corner": "2, 2",
             "Transform": "x*cos(y), x*sin(y)"},
    "Boundary conditions": {"walls": {"Boundaries": "left, bottom, top"},
                            "lid": on("right", "slip", Value=None)}
} | flow(**{"Body force": "y, 0"})


@pytest.mark.parametrize("changes, most, ranks", [
    pytest.param(fluid(Viscosity="1 + 1e6*exp(-200*((x - 0.4)^2 + (y - 0.6)^2))", Density=0), 20, 3,
                 id="sinker"),
    pytest.param(fluid(Viscosity=1e-3) | {"Mesh": {"Global refinements": 3}}, 30, 2, id="advection"),
    pytest.param({"Mesh": {"Transform": "x, y/300", "Cells": "16, 2"}}, 20, 1, id="slender"),
    pytest.param({"Mesh": {"Transform": "1e-6*x, 1e-6*y"},
                  "Boundary conditions": {"lid": {"Value": "x*(1e-6 - x), 0"}}}
                 | fluid(Viscosity=1e9, Density=1e3), 12, 1, id="units"),
    pytest.param({"Mesh": {"Cells": "12, 1", "Global refinements": 0}, "Discretization": {"Degree": 4},
                  "Boundary conditions": {"walls": {"Boundaries": "left, bottom"},
                                          "outflow": {"Boundaries": "right"}}}, 60, 2,
                 id="outlet of one cell"),
    pytest.param({"Discretization": {"Degree": 5}}, 15, 2, id="degree 5"),
    pytest.param(flow(Pressure="discontinuous"), 20, 3, id="discontinuous pressure"),
    pytest.param(flow(Pressure="consistent penalty"), 20, 1, id="penalty"),
    pytest.param(flow(SUPG="true") | fluid(Viscosity=2e-3), 30, 1, id="SUPG"),
    pytest.param(SLIPPERY_RING, 20, 2, id="curved slip wall"),
    pytest.param({"Time": {"End": 3e-6, "Step": 1e-6},
                  "Boundary conditions": {"lid": {"Value": "4e6*x*(1 - x)*t, 0"}}}, None, 2,
                 id="short steps")])
def test_flows_in_a_cavity(run, changes, most, ranks):
    case = lid(merged({"Mesh": {"Global refinements": 2}}, changes))
    if most:
        compare(run, case, "u", most, ranks=ranks)
        return
    result = run(case, settings=COUPLED, ranks=ranks)
    assert result["u"] == approx(run(case)["u"], rel=1e-7)
    assert result["linear_iterations"] <= 12 * result["nonlinear_iterations"]


@pytest.mark.parametrize("case, settings, column, most, ranks", [
    (SCALE / "bingham-cube.prm", {"Bn": 10, "Mesh/Cells": "2, 2, 2", "Adaptivity/Cycles": 2}, "force", 25, 2),
    pytest.param(SCALE / "ptt-cube.prm", {"Wi": 3, "Mesh/Global refinements": 0}, "force", 25, 3,
                 marks=pytest.mark.full),
    (CASES / "moving-mesh/die-swell-planar.prm", {"n": 6}, "swell", 40, 2),
    (CASES / "moving-mesh/fsi1.prm", {"h": 0.04}, "drag", 60, 2),
    (CASES / "convection/conjugate-cavity.prm", {"Mesh/Global refinements": 1}, "into_wall", 30, 1)],
    ids=lambda value: getattr(value, "stem", ""))
def test_hard_flows(run, case, settings, column, most, ranks):
    compare(run, case, column, most, settings, ranks)


def test_a_plug_that_floats_in_a_pipe(run):
    """With its bases in single precision, GMRES stalls here."""
    compare(run, {
        "Dimension": 3, "Mesh": {"Generator": "cylinder", "Arguments": "0.05 : 0.5", "Global refinements": 1},
        "Physics": {"Incompressible flow": {"Body force": "4000, 0, 0"}},
        "Materials": {"grout": {"Density": 2000,
                                "Viscosity": model("bingham", Yield_stress=50, Plastic_viscosity=2)}},
        "Boundary conditions": {"no slip": {"Boundaries": 0}, "periodic": {"Boundaries": "1, 2"}},
        "Postprocess": {"Q": model("flow rate", Boundaries=2)}}, "Q", 150)


@pytest.mark.full
def test_iterations_ignore_the_ranks_and_the_number_of_levels(run):
    """The finer mesh has too many vertices for the direct solver, and 6 ranks gather what is below."""
    case = lid(CREEPING | fluid(Viscosity="1 + 1e4*exp(-100*((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.4)^2))"),
               dim=3)
    coarse = run(case, settings=COUPLED)
    fine = {"Mesh/Global refinements": 2, "Solver/Coarse levels first": "false"}
    alone, spread = (run(case, settings=COUPLED | fine, ranks=ranks) for ranks in (1, 6))
    assert spread["u"] == approx(alone["u"], rel=1e-9)
    assert sum(spread.krylov_iterations) <= 1.3 * sum(alone.krylov_iterations)
    assert max(alone.krylov_iterations) <= max(coarse.krylov_iterations) + 2


def test_the_adjoint_of_a_goal_on_an_hp_mesh(run):
    case = CASES / "flow/cylinder-flow-adaptive.prm"
    settings = {"Adaptivity/Cycles": 3}
    result = run(case, "--no-checks", settings=settings | COUPLED, ranks=2)
    direct = run(case, "--no-checks", settings=settings)
    assert "factorized" not in result.out and len(result.rows) == len(direct.rows) > 1
    assert [row["drag_error"] for row in result.rows] == approx([row["drag_error"] for row in direct.rows],
                                                                rel=1e-3)


def test_automatic_leaves_the_sweep_only_where_that_is_slow(run):
    notice = "goes on with the coupled multigrid"
    assert notice not in run(lid(CREEPING), settings=ITERATIVE).out
    hard = lid(fluid(Viscosity=1e-3) | {"Mesh": {"Global refinements": 3}})
    result = run(hard, settings=ITERATIVE, ranks=2)
    swept = run(hard, settings=ITERATIVE | {"Solver/Preconditioner": "sweep"})
    assert result.out.count(notice) == 1 and notice not in swept.out
    assert result["u"] == approx(swept["u"], rel=1e-8)
    assert 3 * max(result.krylov_iterations) < max(swept.krylov_iterations)


def test_a_users_equation_needs_no_word_to_the_solver(run):
    """c = cosh(1 - x) / cosh(1), which the flow along the other direction leaves as it is."""
    result = run(lid({
        "Additional shared libraries": ROOT / "tests/plugins/solute.cc", "Discretization": {"Degree": 4},
        "Physics": {"Solute": {"Decay rate": 2}}, "Materials": {"fluid": {"Diffusivity": 2}},
        "Boundary conditions": {"walls": on("all", "velocity", Value="0, 60"), "lid": None,
                                "concentration": {"Boundaries": "left", "Value": 1}},
        "Postprocess": {"c": model("error norm", Field="concentration", Exact="cosh(1 - x)/cosh(1)")}}),
        settings=COUPLED, ranks=2)
    assert result["c"] < 1e-7 and max(result.krylov_iterations) <= 60


def test_a_users_field_that_drives_the_flow_joins_its_group(run):
    case = lid(flow(**{"Body force": "0, 1e4*concentration"}) | {
        "Additional shared libraries": ROOT / "tests/plugins/solute.cc",
        "Boundary conditions": {"rich": on("left", "concentration", Value=1),
                                "poor": on("right", "concentration", Value=0)}} | fluid(Diffusivity=1))
    compare(run, merged(case, {"Physics": {"Solute": {}}}), "u", 20)


def test_a_users_coupled_preconditioner_gets_the_true_block(run):
    """The flow is linear and the plugin inverts it exactly."""
    case = lid(CREEPING | {"Additional shared libraries": ROOT / "tests/plugins/dense_inverse.cc",
                           "Mesh": {"Global refinements": 0},
                           "Boundary conditions": {"walls": {"Boundaries": "left, bottom"},
                                                   "outflow": {"Boundaries": "right"}}})
    result = run(case, settings=ITERATIVE | {"Solver/Preconditioner": "dense inverse"})
    assert max(result.krylov_iterations) == 1
    assert result["u"] == approx(run(case)["u"], rel=1e-9)


def test_a_pressure_whose_velocity_has_its_own_preconditioner_is_swept(run):
    compare(run, lid({"Discretization": {"Degree": 3}}), "u", 40,
            {"Solver/Preconditioners/velocity/Model": "lu"})


def test_a_multiplier_on_faces_is_refused_by_the_sweep(run):
    result = run(CASES / "moving-mesh/static-drop.prm", settings=ITERATIVE
                 | {"Solver/Preconditioner": "sweep"},
                 status=2)
    assert "multiplier on faces" in result.err


@pytest.mark.full
@pytest.mark.parametrize("case, settings", [
    (SCALE / "lid-cube.prm", {}), (SCALE / "bingham-cube.prm", {"Bn": 10}),
    (SCALE / "ptt-cube.prm", {"Wi": 5}),
    (SCALE / "sinkers.prm", {"ratio": 1e6}), (SCALE / "pipe-bend.prm", {}), (SCALE / "heat-sink.prm", {}),
    (CASES / "viscoelastic/oldroyd-cylinder.prm", {"Wi": 0.7})], ids=lambda value: getattr(value, "stem", ""))
def test_at_most_60_iterations_at_full_size(run, case, settings):
    result = run(case, "--no-checks", settings=settings | ITERATIVE | {"Output/Format": "none"}, ranks=2)
    assert "factorized" not in result.out and max(result.krylov_iterations) <= 60
