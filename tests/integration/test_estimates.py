"""A run that stops as converged has a true error within twice its tolerance.

`pytest -m full -s` prints the table of doc/adaptivity.md.
"""

from math import exp, pi, sinh

import pytest
from pytest import approx

from harness import CASES, CAVITY, ROOT, at, merged, model, on
from small_cases import channel, conduction, pipe

SOLVING = ROOT / "tests/fixtures/solving"
ODD = range(1, 2001, 2)


def plate(goal):
    return conduction({"Physics": {"Heat transfer": {"Heat source": 1}}, "Postprocess": {"Q": goal},
                       "Boundary conditions": {"cold": {"Boundaries": "all"}, "hot": None}})


def crack():
    """T = sqrt(r) sin(phi / 2), which is held on one half of the bottom."""
    exact = "(x^2 + y^2)^0.25*sin(atan2(y, x)/2)"
    return conduction({
        "Mesh": {"Lower corner": "-1, 0", "Cells": "4, 2", "Boundaries": {"held": "y < 1e-9 && x > 0"}},
        "Boundary conditions": {"cold": {"Boundaries": "left, right, top", "Value": exact},
                                "hot": {"Boundaries": "held", "Value": 0}},
        "Postprocess": {"Q": at("-0.3, 0.4", "temperature")}})


def layer(peclet):
    return conduction({"Physics": {"given flow": {"Velocity": f"{peclet}, 0"},
                                   "Heat transfer": {"SUPG": "true"}},
                       "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
                       "Postprocess": {"Q": model("mean", Expression="temperature")}})


def paste(stress, geometry=channel, law="bingham", **entries):
    """Half of a channel, or a pipe, in which the shear stress rises from 0 to 1."""
    entries = entries or {"Plastic_viscosity": 1}
    is_pipe = geometry is pipe
    return geometry({
        "Mesh": {"Upper corner": "1, 0.25" if is_pipe else "0.25, 1", "Cells": "4, 1" if is_pipe else "1, 4"},
        "Physics": {"Incompressible flow": {"Inertia": "false", "Body force": "0, 2" if is_pipe else "1, 0"}},
        "Materials": {"fluid": {"Viscosity": model(law, Yield_stress=stress, **entries)}},
        "Boundary conditions": {"walls": {"Boundaries": "right" if is_pipe else "top"},
                                "ends": on("bottom, top" if is_pipe else "left, right", "periodic"),
                                "mirror": None if is_pipe else on("bottom", "symmetry")},
        "Postprocess": {"Q": model("mean", Expression="velocity_y" if is_pipe else "velocity_x")}})


def melt():
    """Linear PTT with no solvent has the shear rate  tau (1 + 2 epsilon (lambda tau)^2)."""
    return merged(paste(0), {
        "Physics": {"Viscoelasticity": {}},
        "Materials": {"fluid": {"Viscosity": 0, "Polymer": model(
            "ptt", Viscosity=1, Relaxation_time=2, Extensibility=0.25, Form="linear")}}})


def slit(stress):
    return (1 - 1.5 * stress + 0.5 * stress**3) / 3


def problem(name, case, exact, tolerance, strategy="h", goal="Q", is_quick=False, **settings):
    settings = {"Adaptivity/Goal": goal, "Adaptivity/Tolerance": tolerance, "Adaptivity/Strategy": strategy,
                "Adaptivity/Maximum unknowns": 60000, "Output/Format": "none"} | settings
    return pytest.param(case, goal, exact, settings, id=name, marks=[] if is_quick else [pytest.mark.full])


PROBLEMS = [
    problem("heated plate, mean", plate(model("mean", Expression="temperature")),
            64 / pi**6 * sum(1 / (m * m * n * n * (m * m + n * n)) for m in ODD for n in ODD[:200]), 1e-6),
    problem("heated plate, centre", plate(at("0.5, 0.5", "temperature")),
            1 / 8 - 4 / pi**3 * sum((-1)**(n // 2) / n**3 * 2 * sinh(n * pi / 2) / sinh(n * pi)
                                    for n in ODD[:20]), 1e-7, "hp"),
    problem("crack tip", crack(), 0.5**0.5 * 0.8**0.5, 1e-4, is_quick=True),
    problem("crack tip, hp", crack(), 0.5**0.5 * 0.8**0.5, 1e-6, "hp"),
    problem("jump within a cell", conduction({"Materials": {"solid": {"Conductivity": "x < 0.48 ? 1 : 10"}},
                                              "Postprocess": {"Q": on("left", "heat flow")}}), 1 / 0.532,
            1e-3),
    problem("outflow layer, Pe = 200", layer(200), 1 / 200 - exp(-200), 1e-4, "hp"),
    problem("Bingham slit, 0.3", paste(0.3), slit(0.3), 1e-6),
    problem("Bingham slit, 0.3, coarse", paste(0.3), slit(0.3), 5e-4, is_quick=True),
    problem("Bingham slit, 0.04", paste(0.04), slit(0.04), 1e-6),
    problem("Bingham slit, 0.61, hp", paste(0.61), slit(0.61), 1e-4, "hp"),
    problem("Bingham slit, 0.93", paste(0.93), slit(0.93), 1e-3),
    problem("Bingham pipe, 0.55", paste(0.55, pipe), (1 - 4 / 3 * 0.55 + 0.55**4 / 3) / 4, 1e-4),
    problem("Herschel-Bulkley slit, 0.4", paste(0.4, law="herschel bulkley", Consistency=1, Index=0.5),
            0.6**4 / 4 + 0.4 * 0.6**3 / 3, 1e-4),
    problem("PTT slit", melt(), 1 / 3 + 2 / 5, 1e-5),
    problem("cylinder, Re = 20", CASES / "flow/cylinder-flow-adaptive.prm", 5.57953523384, 1e-5, "hp",
            "drag"),
    problem("heated cavity, Ra = 1e6", CAVITY, 8.8252, 1e-4, "hp", "Nu",
            **{"Mesh/Global refinements": 0, "Discretization/Degree": 2}),
]


@pytest.mark.parametrize("case, goal, exact, settings", PROBLEMS)
def test_a_converged_goal_is_within_twice_its_tolerance(run, request, case, goal, exact, settings):
    result = run(case, "--no-checks", settings=settings)
    tolerance, error = settings["Adaptivity/Tolerance"], abs(result[goal] / exact - 1)
    print(f"\n| {request.node.callspec.id} | {settings['Adaptivity/Strategy']} | {tolerance:.0e} "
          f"| {result['unknowns']:.0f} | {error / tolerance:.2g} "
          f"| {abs(result[goal + '_error'] / (exact - result[goal])):.2g} |")
    assert "Warning" not in result.out and error < 2 * tolerance


def test_one_cycle_confirms_no_estimate(run):
    case = plate(model("mean", Expression="temperature"))
    result = run(case | {"Adaptivity": {"Goal": "Q", "Tolerance": 0.1, "Maximum unknowns": 82}})
    assert len(result.rows) == 1 and "could confirm" in result.out


def test_a_regularization_that_the_tolerance_cannot_afford_is_named(run):
    case = paste(0.3, Plastic_viscosity=1, Viscosity_ratio=30)
    result = run(case | {"Adaptivity": {"Goal": "Q", "Tolerance": 1e-3}})
    assert "Narrow it by Materials/fluid/Viscosity/Viscosity ratio" in result.out
    assert result["Q_error"] == approx(slit(0.3) - result["Q"], rel=0.5)


@pytest.mark.full
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_cylinder_in_a_stiff_paste_does_not_stop_short(run, ranks):
    result = run(SOLVING / "bingham-cylinder-goal.prm", ranks=ranks)
    assert "limits before its Tolerance" in result.out and 11.94 < result["Cd"] + result["Cd_error"] < 12.2


@pytest.mark.parametrize("case, goal, settings", [
    (layer(20), "Q", {}),
    (CAVITY, "Nu", {"Ra": 1e4, "Mesh/Global refinements": 0, "Discretization/Degree": 2})])
def test_the_iterative_solver_finds_the_same_estimate(run, case, goal, settings):
    settings = settings | {"Adaptivity/Goal": goal, "Adaptivity/Cycles": 2}
    direct, iterative = (run(case, "--no-checks", settings=settings | {"Solver/Linear solver": solver},
                             ranks=2)
                         for solver in ("direct", "iterative"))
    assert iterative.rows[0][goal + "_error"] == approx(direct.rows[0][goal + "_error"], rel=0.05)
    assert iterative["cells"] == approx(direct["cells"], rel=0.15)
