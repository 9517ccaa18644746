"""Plastic flow and creep, against closed forms."""

import random
from math import exp, log, pi, sqrt

import pytest
from pytest import approx

from harness import CASES, ROOT, merged, model, on
from small_cases import solid

E, Y = 1000, 2
CYLINDER = CASES / "solids/plastic-cylinder.prm"
FLOW = {"Elasticity": None, "Incompressible flow": {"Inertia": "false"}, "Elastoplasticity": {}}


def mean(expression):
    return model("mean", Expression=expression)


def bar(strain, laws, changes=None, dimension="axisymmetric", elastic="hooke", step=0.1):
    """It is stretched along y, and free across that."""
    dim = 3 if dimension == 3 else 2
    return solid(merged({
        "Dimension": dimension,
        "Physics": {"Elasticity": {"Plane": "stress"} if dimension == 2 else {}},
        "Materials": {"solid": {"Elasticity": {"Model": elastic, "Young modulus": E}} | laws},
        "Boundary conditions": {"pull": on("top", "displacement",
                                           Value=f"free, {strain}" + ", free"*(dim - 2))},
        "Time": {"End": 1, "Step": step}, "Output": {"Format": "none"},
        "Postprocess": {"stress": mean("stress_yy"),
                        "force": on("top", "reaction force", Direction=", ".join("010"[:dim]))}},
        changes or {}), dim)


def mises(**entries):
    return {"Plasticity": model("von mises", **({"Yield_stress": Y} | entries))}


def norton(exponent, rate=0.002):
    return {"Creep": model("norton", Rate=rate, Reference_stress=1, Exponent=exponent)}


@pytest.mark.parametrize("dimension, ranks", [(2, 1), ("axisymmetric", 2), (3, 1)])
def test_a_bar_hardens_and_unloads(run, dimension, ranks):
    rows = run(bar("min(0.02*t, 0.011 - 0.002*t)", mises(Hardening_modulus=100), dimension=dimension),
               ranks=ranks).rows
    peak = Y + (0.01 - Y/E) * E*100/(E + 100)
    assert [rows[5]["stress"], rows[10]["stress"]] == approx([peak, peak - 1], rel=1e-9)
    assert max(row["nonlinear_iterations"] for row in rows[2:]) <= 5


@pytest.mark.parametrize("seed", range(3))
def test_any_history_meets_a_scalar_model_of_both_hardenings(run, seed):
    generator = random.Random(seed)
    H, C = generator.uniform(0, 100), generator.uniform(0, 200)
    strains = [0] + [generator.uniform(-0.01, 0.01) for _ in range(10)]
    history = " + ".join(f"{value}*max(0, 1 - abs(10*t - {k}))" for k, value in enumerate(strains))
    rows = run(bar(history, mises(Hardening_modulus=H, Kinematic_modulus=C),
                   dimension=[2, "axisymmetric", 3][seed])).rows
    plastic = total = 0
    for row, strain in zip(rows, strains):
        excess = E*(strain - plastic) - C*plastic
        gain = max(abs(excess) - Y - H*total, 0) / (E + H + C)
        plastic, total = plastic + gain*(1 if excess > 0 else -1), total + gain
        assert row["stress"] == approx(E*(strain - plastic), rel=1e-8, abs=1e-9)


def test_hardening_may_be_infinitely_steep_and_follow_the_rate(run):
    law = mises(Yield_stress="2 + 5*plastic_strain^0.2 + 3*rate_plastic_strain")
    rows = run(bar("0.05*t", law, {"Postprocess": {"p": mean("plastic_strain")}})).rows
    p, rate = rows[-1]["p"], (rows[-1]["p"] - rows[-2]["p"]) / 0.1
    assert rows[-1]["stress"] == approx(2 + 5*p**0.2 + 3*rate, rel=1e-9) == E*(0.05 - p)


@pytest.mark.parametrize("dimension, elastic",
                         [("axisymmetric", "hencky"), (2, "hencky"), (3, "neo hookean")])
def test_a_bar_is_drawn_to_twice_its_length(run, dimension, elastic):
    result = run(bar("t", mises(Hardening_modulus=10), dimension=dimension, elastic=elastic,
                     changes={"Mesh": {"Cells": "1, 1" + ", 1"*(dimension == 3)}}))
    kirchhoff = Y + (log(2) - Y/E) * E*10/(E + 10)
    area = pi if dimension == "axisymmetric" else 1
    assert result["force"] == approx(area * kirchhoff / 2, rel=1e-8 if elastic == "hencky" else 1e-3)


def test_large_shear_keeps_the_yield_stress(run):
    case = bar(0, mises(), {"Physics": {"Elasticity": {"Plane": None, "Element": "plain"}},
                            "Mesh": {"Cells": "1, 1"},
                            "Boundary conditions": {"symmetry": None,
                                                    "pull": {"Boundaries": "all", "Value": "8*t*y, 0"}},
                            "Discretization": {"Degree": 1},
                            "Postprocess": {"stress": mean("stress_xy"), "p": mean("plastic_strain")}},
               dimension=2, elastic="hencky", step=0.01)
    result = run(case)
    assert [result["stress"], result["p"]] == approx([Y / sqrt(3), 8 / sqrt(3)], rel=2e-3)


def test_a_stress_relaxes_at_second_order(run):
    exact = (4**-2 + 2*E*0.0002)**-0.5
    errors = [run(bar(0.004, norton(3, 0.0002), step=step))["stress"] - exact for step in (0.02, 0.01)]
    assert abs(errors[1]) < 1e-3 * exact and errors[0] / errors[1] == approx(4, rel=0.2)


@pytest.mark.parametrize("elastic, strain", [("hooke", "0.1*t"), ("hencky", "exp(0.1*t) - 1")])
def test_creep_by_a_high_power_reaches_its_steady_stress(run, elastic, strain):
    result = run(bar(strain, norton(12), {"Materials": {"solid": {"Elasticity": {"Poisson ratio": 0.5}}}},
                     elastic=elastic))
    assert result["stress"] == approx(50**(1 / 12), rel=1e-6)


def test_a_bar_creeps_while_it_yields(run):
    result = run(bar("0.1*t", mises() | norton(2),
                     {"Postprocess": {"p": mean("plastic_strain"), "c": mean("creep_strain")}}))
    assert [result["stress"], result["c"], result["p"]] == approx([Y, 0.008, 0.09], rel=1e-8)


def test_plastic_work_heats_and_softens(run):
    """With the yield stress 2 - T, the temperature is 2 (1 - exp(-0.9 strain / 0.5))."""
    result = run(bar("0.2*t", mises(Yield_stress="2 - temperature") | {"Density": 0.5, "Specific heat": 1,
                                                                       "Conductivity": 1}, {
        "Physics": {"Heat transfer": {}, "Plastic heating": {"Fraction": 0.9}},
        "Initial conditions": {"temperature": 0},
        "Postprocess": {"T": mean("temperature"), "p": mean("plastic_strain"), "W": mean("plastic_work")}},
        step=0.02))
    assert result["T"] == approx(0.9 * result["W"] / 0.5, rel=1e-8)
    assert result["T"] == approx(2 * (1 - exp(-1.8*result["p"])), rel=5e-3)


@pytest.mark.parametrize("front", [0.11, 0.15, 0.195])
def test_the_cylinder_of_hill(run, front):
    shear = 2 * 240e6 / sqrt(3)
    result = run(CYLINDER, settings={"p": shear * (log(front/0.1) + (1 - front**2/0.04)/2)})
    assert result["u_outer"] == approx(shear * front**2 * (1 - 0.499**2) / (210e9*0.2), rel=5e-3)


def test_a_load_above_the_limit_ends_with_the_cause_and_the_last_state(run):
    folder = run.folder / "both"
    settings = {"p": 200e6, "nu": 0.3, "Mesh/Cells": "10, 1"}
    failed = run(CYLINDER, settings=settings, status=3, output=folder, ranks=2)
    assert "limit load" in failed.err and failed["pressure"] == approx(192.09e6, rel=5e-3)
    loaded = failed["u_outer"]
    unloaded = run(CYLINDER, "--no-checks", output=folder, settings=settings | {
        "Resume computation": "true", "Boundary conditions/follower pressure/Value": 0})
    springback = 2 * 192.09e6 * 0.91 * 0.2 / (3 * 210e9)
    assert loaded < 0.01 and loaded - unloaded["u_outer"] == approx(springback, rel=0.01)


def test_the_state_survives_a_checkpoint_and_a_change_of_the_mesh(run):
    case = bar("min(0.02*t, 0.011 - 0.002*t)", mises(Hardening_modulus=100), {
        "Checkpointing": {}, "Adaptivity": {"Interval": 3, "Maximum refinements": 2, "Indicators": {
            "expression": {"Expression": "t > 0.2 ? x : 0"}}}})
    folder = run.folder / "both"
    run(merged(case, {"Time": {"End": 0.7}}), output=folder, ranks=2)
    result = run(case | {"Resume computation": "true"}, output=folder, ranks=3)
    assert result["cells"] > 4 and result["stress"] == approx(Y + 0.008*E*100/(E + 100) - 1, rel=1e-8)


def test_a_users_rule_gets_its_exact_tangent(run):
    case = ROOT / "doc/examples/my_plasticity.prm"
    assert run(case)["stress"] == approx(1.25, rel=1e-8)
    assert "WRONG" not in run(case, "--check-jacobian", settings={
        "Materials/soil/Plasticity/Cohesion": 0.5, "Materials/soil/Plasticity/Slope": 0.01,
        "Materials/soil/Plasticity/Hardening": 50}).out


def test_plasticity_needs_time(run):
    assert "needs a section Time" in run(bar(0.01, mises(), {"Time": None}), status=2).err


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_solid_is_sheared_through_its_mesh(run, ranks):
    result = run(bar(0, mises(Hardening_modulus=1) | {"Viscosity": 0}, {
        "Physics": FLOW, "Boundary conditions": {"symmetry": None,
                                                 "pull": on("bottom, top", "velocity", Value="3*y, 0"),
                                                 "ends": on("left, right", "periodic")},
        "Postprocess": {"force": None, "stress": mean("stress_xy"), "p": mean("plastic_strain")}},
        dimension=2, step=0.02), ranks=ranks)
    assert result["p"] == approx(sqrt(3), rel=5e-3)
    assert result["stress"] == approx((Y + result["p"]) / sqrt(3), rel=1e-3)


@pytest.mark.full
def test_a_billet_on_a_moving_mesh_agrees_with_the_lagrangian_one(run):
    fixed, moving = (run(CASES / name, ranks=2)
                     for name in ("solids/billet.prm", "moving-mesh/elastoplastic-billet.prm"))
    for name in ("load", "bulge", "core_strain"):
        assert moving[name] == approx(fixed[name], rel=0.02)


def test_a_property_of_the_users_may_be_called_creep(run):
    case = bar(0.001, {"Creep": 2})
    assert run(merged(case, {"Postprocess": {"own": mean("creep")}}))["own"] == approx(2)
    assert "creep law" in run(case, status=2).err


def test_a_solid_that_yields_takes_no_substeps(run):
    case = bar("0.01*sin(2*pi*t)", mises() | {"Density": 1, "Specific heat": 1, "Conductivity": 1}, {
        "Physics": {"Heat transfer": {}}, "Initial conditions": {"temperature": 0},
        "Solver": {"Coupling": "one way", "Groups": "displacement, solid pressure", "Substeps": 4}})
    assert "has a history" in run(case, status=2).err
