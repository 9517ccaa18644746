"""Viscoelastic flows against closed forms, and the formulations against each other."""

import re

import meshio
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.optimize import brentq

from harness import CASES, ROOT, at, error, merged, model, on
from polymers import DAMPINGS, ETA, LAMBDA, LAWS, MEMORY, SHEAR, integral_shear, law, start_up
from rheometry import columns, measure
from small_cases import channel, pipe

CYLINDER = CASES / "viscoelastic/oldroyd-cylinder.prm"
START_UP = CASES / "viscoelastic/start-up-poiseuille.prm"
FORMS = [{}, {"Formulation": "stress"}, {"Advection": "SUPG"}, {"Momentum form": "mixed"},
         {"Momentum form": "mixed viscous", "Formulation": "stress", "Advection": "SUPG"},
         {"Momentum form": "EVSS"}, {"Momentum form": "EVSS", "Advection": "SUPG"},
         {"Momentum form": "DAVSS"}, {"Momentum form": "AVSS"}]
EEME = {"Momentum form": "EEME"}


def fluid(polymer, solvent=0.2, form=None):
    return {"Physics": {"Incompressible flow": {"Inertia": "false"}, "Viscoelasticity": form or {}},
            "Materials": {"fluid": {"Viscosity": solvent, "Polymer": polymer}}}


def through(inlet, outlet, speed):
    return {"Boundary conditions": {"in": on(inlet, "developed inflow", Mean_velocity=speed),
                                    "out": on(outlet, "outflow")}}


def wavy_channel(polymer, solvent=0.2, form=None, degree=4, cells="8, 2"):
    """Half of a channel with a smooth constriction, in which the flow is not viscometric."""
    return merged(channel(fluid(polymer, solvent, form)), merged(through("left", "right", 0.2), {
        "Mesh": {"Cells": cells, "Transform": "4*x + 4*x^8, y*(1 - 0.3*sin(pi*x)^4)"},
        "Discretization": {"Degree": degree},
        "Boundary conditions": {"walls": {"Boundaries": "top"}, "middle": on("bottom", "symmetry")},
        "Postprocess": {"force": on("top", "force", Direction="1, 0"),
                        "tension": at("1.6, 0.05", "first_normal_stress_difference"),
                        "wall": at("2.1, 0.6", "polymer_stress_xx")}}))


def figures(result):
    return [result[name] for name in ("force", "tension", "wall")]


@pytest.mark.parametrize("name", LAWS)
def test_a_channel_has_the_stresses_of_the_law_in_steady_shear(run, name):
    """Fluid enters and leaves undisturbed. Saramito's has no developed state in its plug."""
    entries, equations = LAWS[name]
    ends = through("left", "right", 0.1)
    if name == "saramito":
        ends = {"Boundary conditions": {"ends": on("left, right", "periodic"),
                                        "walls": {"Boundaries": "bottom"},
                                        "lid": on("top", "velocity", Value="1, 0")}}
    names = ["shear_rate", "polymer_stress_xy", "first_normal_stress_difference",
             "second_normal_stress_difference"]
    result = run(merged(channel(fluid(entries)), merged(ends, {
        "Mesh": {"Cells": "1, 10"}, "Discretization": {"Degree": 5},
        "Postprocess": {f"{name} {x}": at(f"{x}, 0.1", name) for name in names for x in (0, 1)}})))
    for x in (0, 1):
        rate, *stresses = (result[f"{name} {x}"] for name in names)
        tau = start_up(equations, rate * SHEAR, [400])[0]
        assert stresses == approx([tau[0, 1], tau[0, 0] - tau[1, 1], tau[1, 1] - tau[2, 2]], abs=1e-4)
    assert result["shear_rate 1"] == approx(result["shear_rate 0"], rel=1e-3)


@pytest.mark.parametrize("name", ["giesekus", "xpp"])
def test_a_slab_in_3d_leaves_its_outlet_as_a_plane_channel_does(run, name):
    """The second has a stress along the neutral direction too."""
    plane, slab = (run(merged(channel(fluid(LAWS[name][0]), dim), merged(through("left", "right", 0.3), {
        "Mesh": {"Cells": "1, 3" + ", 1" * (dim - 2)}, "Discretization": {"Degree": 3},
        "Boundary conditions": {"walls": {"Boundaries": "top"},
                                "mirrors": on("bottom" + ", back, front" * (dim - 2), "symmetry")},
        "Postprocess": {"p": on("right", "mean", Expression="pressure"),
                        "u": on("right", "maximum", Expression="velocity_x")}}))) for dim in (2, 3))
    assert [slab["p"], slab["u"]] == approx([plane["p"], plane["u"]], rel=2e-3)


def test_the_ptt_channel_and_its_output(run):
    result = run(CASES / "viscoelastic/ptt-channel.prm")
    piece = meshio.read(next(result.folder.glob("solution/*.vtu")))
    shear = -2 * piece.points[:, 1]
    stress = {name: values.ravel() for name, values in piece.point_data.items()}
    assert stress["polymer_stress_xy"] == approx(shear, abs=5e-3)
    assert stress["first_normal_stress_difference"] == approx(4 * shear**2, abs=2e-2)
    assert stress["second_normal_stress_difference"] == approx(0 * shear, abs=5e-3)
    half = 4 * shear**2
    assert stress["least_conformation"] == approx(1 + half - np.sqrt(half**2 + 4 * shear**2), abs=5e-3)


@pytest.mark.full
def test_the_formulations_agree_for_a_maxwell_fluid(run):
    first, *others = (figures(run(wavy_channel(law("maxwell"), 0, form, degree=6)))
                      for form in [*FORMS, EEME])
    for other in others:
        assert other == approx(first, rel=5e-3)


def test_eeme_takes_a_solvent(run):
    default, eeme = (figures(run(wavy_channel(law("oldroyd b"), 0.6, form, degree=5))) for form in ({}, EEME))
    assert eeme == approx(default, rel=5e-3)


@pytest.mark.parametrize("name", LAWS)
def test_a_couette_flow_starts_up_as_in_the_rheometer(run, name):
    entries = LAWS[name][0]
    expected, = measure(run, {"Polymer": entries}, Rates=1, Frequencies=1, Times=2,
                        **{"Start-up_rates": 2})["start_up_shear"]
    names = ["polymer_stress_xy", "first_normal_stress_difference", "second_normal_stress_difference"]
    result = run(merged(channel(fluid(entries, 2)), {
        "Mesh": {"Cells": "1, 1"}, "Output": {"Format": "none"},
        "Time": {"End": 2, "Step": 1e-4, "Tolerance": 1e-8},
        "Boundary conditions": {"walls": on("bottom, top", "velocity", Value="2*y, 0"),
                                "ends": on("left, right", "periodic")},
        "Postprocess": {name: at("0.5, 0.5", name) for name in names}}))
    found = [result[name] for name in names]
    assert found == approx(columns(expected), abs=1e-5 * max(columns(expected)))


@pytest.mark.parametrize("form", [{}, {"Advection": "SUPG"}])
def test_a_scalar_state_is_carried_along_as_it_grows_in_time(run, form):
    """In a plug flow with a faint shear, the distance from the inlet stands for the time."""
    modes = law("pom pom", Viscosity="0.8, 0.3", Relaxation_time="1.5, 4", Stretch_time="0.5, 2", Arms="4, 9")
    expected, = measure(run, {"Polymer": modes}, Rates=1, Frequencies=1, Times=2,
                        **{"Start-up_rates": 2})["start_up_shear"]
    result = run(merged(channel(fluid(modes, form=form)), {
        "Physics": {"Incompressible flow": None, "Given flow": {"Velocity": "1 + 2*y, 0"}},
        "Mesh": {"Lower corner": "0, -0.01", "Upper corner": "3, 0.01", "Cells": "9, 1"},
        "Discretization": {"Degree": 5},
        "Boundary conditions": {"walls": None, "fresh": on("left", "polymer stress")},
        "Postprocess": {name: at("2, 0", name) for name in ("polymer_stress_xy", "log_stretch_2")}}), ranks=2)
    assert [result["polymer_stress_xy"], result["log_stretch_2"]] == approx(
        [expected["stress"], expected["log_stretch_2"]], rel=1e-3)


@pytest.mark.parametrize("time", [0, 1e-9])
def test_evss_has_a_newtonian_limit(run, time):
    """Its unknown is then far below the round-off of the stress."""
    evss, default = (run(wavy_channel(law("maxwell", Relaxation_time=time), 0, form, degree=3))["force"]
                     for form in ({"Momentum form": "EVSS"}, None))
    assert evss == approx(default, rel=1e-3)


def test_a_new_law_works_with_every_formulation(run):
    source = ROOT / "doc/examples/my_polymer.cc"
    assert len(source.read_text().splitlines()) <= 40
    first, *others = (figures(run({"Additional shared libraries": source} | wavy_channel(
        law("my polymer", Retraction=0.5), 0.2, form, degree=3, cells="8, 4"))) for form in FORMS)
    for other in others:
        assert other == approx(first, rel=2e-2)


def test_two_half_modes_equal_one_on_any_ranks(run):
    one = run(wavy_channel(law("giesekus", Mobility=0.1), degree=3))
    halves = law("giesekus", Mobility="0.1, 0.1", Viscosity="0.4, 0.4", Relaxation_time="1.5, 1.5")
    assert figures(run(wavy_channel(halves, degree=3), ranks=3)) == approx(figures(one), rel=1e-8)


@pytest.mark.parametrize("formulation", [pytest.param("log conformation", marks=pytest.mark.full), "stress"])
def test_integral_maxwell_matches_differential_maxwell(run, formulation):
    differential, integral = (
        figures(run(wavy_channel(polymer, 0, {"Formulation": formulation}, degree=3), ranks=2))
        for polymer in (law("maxwell"), model("lodge", Memory=MEMORY)))
    assert integral == approx(differential, rel=1e-2)


@pytest.mark.parametrize("name", DAMPINGS)
def test_a_kbkz_channel_matches_quadrature(run, name):
    entries, damping = DAMPINGS[name]
    result = run(merged(channel(fluid(model("k-bkz", Memory=MEMORY, Damping=entries), 0.1)), {
        "Mesh": {"Cells": "1, 4"}, "Discretization": {"Degree": 3},
        "Physics": {"Incompressible flow": {"Body force": "1.2, 0"}},
        "Boundary conditions": {"ends": on("left, right", "periodic")},
        "Postprocess": {"u": at("0.5, 0.5", "velocity_x")}}), ranks=2)

    def rate(y):
        return brentq(lambda g: 0.1 * g + integral_shear(damping, g) - 1.2 * y, 0, 5)
    assert result["u"] == approx(quad(rate, 0, 0.5, epsrel=1e-6)[0], rel=2e-3)


@pytest.mark.parametrize("form", [{}, {"Advection": "SUPG"}, {"Momentum form": "mixed"}])
def test_a_ptt_pipe(run, form):
    """The shear rate is  tau (1 + 2 eps (lambda tau / eta)^2) / eta,  with tau = r / 2."""
    cubic = 0.25 * (LAMBDA / ETA)**2
    result = run(merged(pipe(fluid(law("ptt", Extensibility=0.25), 0, form)), merged(
        through("bottom", "top", (1 / 8 + cubic / 24) / ETA), {
            "Discretization": {"Degree": 5}, "Postprocess": {
                "u": error("velocity", f"0, ((1 - x^2)/4 + {cubic}*(1 - x^4)/16)/{ETA}"),
                "force": on("right", "force", Direction="0, 1"),
                "wall": at("1, 0.5", "first_normal_stress_difference")}})))
    assert result["u"] < 1e-5
    assert [result["force"], result["wall"]] == approx([np.pi, LAMBDA / ETA / 2], rel=1e-3)


def test_hoop_stress_in_swirling_couette_flow(run):
    """With the azimuthal speed 1 / r, the shear rate is -2 / r^2."""
    result = run(merged(pipe(fluid(law("oldroyd b", Relaxation_time=0.3))), {
        "Swirl": "true", "Mesh": {"Lower corner": "1, 0", "Upper corner": "2, 1", "Cells": "4, 1"},
        "Discretization": {"Degree": 5},
        "Boundary conditions": {"walls": on("left, right", "velocity", Value="0, 0, 1/x"),
                                "ends": on("bottom, top", "periodic")},
        "Postprocess": {"hoop": at("1.4, 0.5", "polymer_stress_zz"), "inner": at("1, 0.5", "pressure"),
                        "outer": at("2, 0.5", "pressure")}}))
    assert result["hoop"] == approx(8 * ETA * 0.3 / 1.4**4, rel=1e-4)
    assert result["inner"] - result["outer"] == approx(2 * ETA * 0.3 * (1 - 1 / 16), rel=1e-3)


def test_a_square_duct(run):
    """An Oldroyd-B fluid has the Newtonian profile, whose flow rate is 0.562308 on [-1, 1]^2."""
    result = run(merged(channel(fluid(law("oldroyd b", Relaxation_time=0.5)), dim=3), merged(
        through("left", "right", 0.562308 / 4), {
            "Mesh": {"Cells": "1, 2, 2"}, "Discretization": {"Degree": 3},
            "Boundary conditions": {"walls": {"Boundaries": "top, front"},
                                    "middle": on("bottom, back", "symmetry")},
            "Postprocess": {"drop": on("left", "mean", Expression="pressure"),
                            "tension": model("integral", Expression="polymer_stress_xx")}})), ranks=2)
    assert result["drop"] == approx(1, rel=3e-3)
    assert result["tension"] == approx(2 * ETA * 0.5 * 0.562308 / 4, rel=3e-3)


@pytest.mark.parametrize("form", [{}, {"Formulation": "stress", "Advection": "SUPG"},
                                  {"Momentum form": "EVSS"}])
def test_a_given_stress_decays_along_a_uniform_flow_on_an_adapted_mesh(run, form):
    result = run(merged(channel(fluid(law("oldroyd b", Viscosity="1, 1", Relaxation_time="0.5, 2"), 1,
                                      form)), {
        "Discretization": {"Degree": 4},
        "Boundary conditions": {"walls": on("all", "velocity", Value="1, 0"),
                                "stress": on("left", "polymer stress", xx="1, 0.5", yy="1, 0.5")},
        "Adaptivity": {"Strategy": "hp", "Cycles": 3, "Indicators": {
            "expression": {"Expression": "exp(-30*((x - 0.4)^2 + (y - 0.3)^2))"}}},
        "Postprocess": {"error": model("maximum",
                                       Expression="abs(polymer_stress_yy - exp(-2*x) - exp(-x/2)/2)")},
    }), ranks=2)
    assert result["cells"] > 9 or result["unknowns"] > result.rows[0]["unknowns"]
    assert result["error"] < 2e-4


def test_the_polymer_heats_a_couette_flow(run):
    result = run(merged(channel(fluid(law("oldroyd b"))), {
        "Physics": {"Heat transfer": {}, "Viscous heating": {}},
        "Materials": {"fluid": {"Conductivity": 1, "Specific heat": 1}},
        "Boundary conditions": {"walls": on("bottom, top", "velocity", Value="2*y, 0"),
                                "cold": on("bottom, top", "temperature", Value=0),
                                "ends": on("left, right", "periodic")},
        "Postprocess": {"T": at("0.5, 0.5", "temperature"),
                        "wall": on("top", "mean", Expression="wall_shear_stress")}}))
    assert [result["T"], result["wall"]] == approx([0.5, 2], rel=1e-8)


def waters_and_king(time, beta):
    """The speed at the centre. Each cosine has an equation for its speed and one for its stress."""
    return sum(expm(time * np.array([[-beta * k**2, -k, 6 * (-1)**n / k], [(1 - beta) * k, -1, 0],
                                     [0, 0, 0]]))[0, 2]
               for n, k in enumerate((np.arange(100) + 0.5) * np.pi))


def test_start_up_follows_the_series_of_waters_and_king(run):
    for row in run(START_UP).rows[5::5]:
        assert row["u_centre"] == approx(waters_and_king(row["time"], 1 / 9), rel=5e-3)


@pytest.mark.full
def test_a_shear_wave_crosses_a_maxwell_fluid_at_its_speed(run):
    """The centre accelerates freely until the wave from the walls arrives, at sqrt(rho lambda / eta)."""
    rows = run(START_UP, "--no-checks", settings={
        "beta": 0, "lambda": 0.25, "Time/End": 0.55, "Time/Step": 0.005, "Time/Scheme": "trapezoid",
        "Mesh/Cells": "1, 32"}).rows
    times, speeds = (np.array([row[name] for row in rows]) for name in ("time", "u_centre"))
    assert speeds[times < 0.45] == approx(3 * times[times < 0.45], abs=2e-3)
    # On its way the jump in acceleration decays by exp(-t / (2 lambda)), from both walls.
    arrival = (times[1:] + times[:-1])[np.argmax(np.diff(speeds) / np.diff(times) < 3 - 3 / np.e)] / 2
    assert arrival == approx(0.5, abs=0.01)


def test_a_restart_carries_the_polymer(run):
    short = {"Time/End": 0.4, "Mesh/Cells": "1, 4", "Checkpointing/Steps between checkpoints": 100}
    whole = run(START_UP, "--no-checks", settings=short)
    first = run(START_UP, "--no-checks", settings=short | {"Time/End": 0.2})
    rest = run(START_UP, "--no-checks", settings=short | {"Resume computation": "true"}, output=first.folder,
               ranks=2)
    assert rest["u_centre"] == approx(whole["u_centre"], rel=1e-8)


@pytest.mark.parametrize("polymer, form", [
    *((LAWS[name][0], {}) for name in ("linear ptt", "fene p", "saramito", "white metzner", "pom pom",
                                       "rolie poly, no stretch", "general oldroyd")),
    (LAWS["xpp"][0], {"Momentum form": "AVSS"}), (LAWS["xpp"][0], {"Momentum form": "DAVSS"}),
    (law("maxwell"), EEME),
    (LAWS["fene cr"][0], {"Advection": "SUPG", "Momentum form": "EVSS"}),
    (model("k-bkz", Memory=MEMORY, Damping=DAMPINGS["psm"][0], Normal_stress_ratio=-0.1), {})])
def test_derivatives_match_finite_differences(run, polymer, form):
    log = run(wavy_channel(polymer, 0.2, form, degree=2, cells="2, 1"), "--check-jacobian").out
    assert re.search("Viscoelasticity .* ok", log)


@pytest.mark.parametrize("changes, cause", [
    ({"Materials": {"fluid": {"Polymer": None}}}, 'a subsection "Polymer"'),
    ({"Materials": {"fluid": {"Polymer": 3}}}, "another Model"),
    (fluid(law("maxwell", Viscosity="1 + y"), form={"Formulation": "log conformation"}), "Shift factor"),
    (fluid(law("maxwell"), "1 + x", EEME), "constant solvent"),
    (fluid(LAWS["giesekus"][0], 0, EEME), "one upper convected Maxwell mode"),
    (fluid(LAWS["white metzner"][0], form={"Momentum form": "EVSS"}), "constant Viscosity"),
    ({"Boundary conditions": {"stress": on("left", "polymer stress", xx="1, 2")}}, "one value for each mode"),
    ({"Boundary conditions": {"stress": on("left", "polymer stress", xz=1)}}, "three dimensions"),
])
def test_bad_input_is_named(run, changes, cause):
    case = merged(wavy_channel(None, degree=2), changes)
    if "Materials" not in changes:
        case = merged(case, fluid(law("maxwell")))
    assert cause in run(case, status=2).err


@pytest.mark.full
@pytest.mark.parametrize("weissenberg, drag", [(0, 132.36), (0.1, 130.363), (0.2, 126.626)])
def test_the_cylinder_meets_the_table(run, weissenberg, drag):
    assert run(CYLINDER, "--no-checks", settings={"Wi": weissenberg}, ranks=2)["drag"] == approx(drag,
                                                                                                 rel=2e-4)


@pytest.mark.full
@pytest.mark.parametrize("form", FORMS[1:])
def test_the_formulations_agree_on_the_cylinder(run, form):
    settings = {f"Physics/Viscoelasticity/{key}": value for key, value in form.items()}
    assert run(CYLINDER, "--no-checks", settings=settings | {"Wi": 0.2})["drag"] == approx(126.626, rel=2e-4)


@pytest.mark.full
def test_the_cylinder_converges_at_wi_1_with_no_solver_settings(run):
    """The drag is past its minimum there, near 118.5."""
    case = re.sub(r"subsection Solver.*?\nend\n", "", CYLINDER.read_text(), flags=re.S)
    settings = {"Wi": 1, "Mesh/File": CYLINDER.with_name("confined-cylinder.geo")}
    assert run(case, "--no-checks", settings=settings)["drag"] == approx(118.5, rel=5e-3)


@pytest.mark.full
@pytest.mark.parametrize("deborah", [0, 3])
def test_the_planar_contraction_meets_the_table(run, deborah):
    assert ": ok" in run(CASES / "viscoelastic/planar-contraction.prm", settings={"De": deborah}).out
