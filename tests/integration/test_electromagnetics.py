"""Electric and magnetic fields and their couplings, against closed forms."""

import numpy as np
import pytest
from numpy import pi, sqrt
from pytest import approx
from scipy.integrate import quad
from scipy.special import jv

from harness import CASES, at, merged, model, on
from small_cases import solid

FOLDER = CASES / "electromagnetics"
MU0, EPSILON0 = 4e-7 * pi, 8.8541878128e-12


@pytest.mark.parametrize("name", [
    "coaxial-capacitor", "solenoid", "permeable-sphere", "permeable-sphere-3d", "skin-effect",
    "piezoelectric-bar", "kohlrausch", "hartmann",
    *[pytest.param(name, marks=pytest.mark.full) for name in ("team7", "induction-hardening",
                                                              "remelting-pool")]])
def test_a_case_passes_on_two_ranks(run, name):
    assert ": ok" in run(FOLDER / f"{name}.prm", ranks=2).out


@pytest.mark.parametrize("hartmann, ranks", [(10, 1), (1000, 2)])
def test_the_duct_against_the_series(run, hartmann, ranks):
    b = (np.arange(100000) + 0.5) * pi
    n = sqrt(hartmann**2 + 4 * b**2)
    layers = 1 / np.tanh((n + hartmann) / 2) + 1 / np.tanh((n - hartmann) / 2)
    series = np.sum(8 / b**4 * (1 - n / b**2 / layers))
    assert run(FOLDER / "shercliff-duct.prm", settings={"Ha": hartmann},
               ranks=ranks)["Q"] == approx(series, rel=1e-4)


def endless_coil(drive, changes=None):
    """A unit length of a solenoid with the radii 1 and 2."""
    return merged({
        "Dimension": "axisymmetric", "Discretization": {"Degree": 6},
        "Mesh": {"Upper corner": "2, 1", "Cells": "4, 1", "Regions": {"core": "x < 1", "winding": "x > 1"}},
        "Physics": {"Magnetic field": {}, "coil": {"Regions": "winding", "Turns": 1000} | drive},
        "Boundary conditions": {"magnetic field": {"Boundaries": "all"}}}, changes or {})


INDUCTANCE = MU0 * 1e6 * (pi + 2 * pi * quad(lambda r: (2 - r)**2 * r, 1, 2)[0])


def test_the_inductance_of_a_coil_and_the_force_on_it(run):
    result = run(endless_coil({"Current": 3}, {"Postprocess": {
        "inductance": {"Current": 3}, "force": model("magnetic force", Direction="1, 0")}}))
    assert result["inductance"] == approx(INDUCTANCE, rel=1e-8)
    assert result["force"] == approx(MU0 * 9e6 * 2 * pi * quad(lambda r: (2 - r) * r, 1, 2)[0], rel=1e-8)


def test_a_coil_at_a_voltage(run):
    drive = {"Voltage": 2, "Resistance": 5}
    results = {"I": model("mean", Expression="coil_current"), "losses": {}}
    rising = run(endless_coil(drive, {"Time": {"End": 1, "Step": 0.01}, "Postprocess": results,
                                      "Initial conditions": {"magnetic potential": 0}}), ranks=2)
    assert rising["I"] == approx(0.4 * (1 - np.exp(-5 / INDUCTANCE)), rel=1e-4)
    results["J"] = model("mean", Expression="coil_current_imaginary")
    harmonic = run(endless_coil(drive | {"Phase": 90}, {"Physics": {"Magnetic field": {"Frequency": 0.1}},
                                                        "Postprocess": results}), ranks=2)
    current = 2j / (5 + 0.2j * pi * INDUCTANCE)
    assert [harmonic["I"] + 1j * harmonic["J"],
            harmonic["losses"]] == approx([current, 2.5 * abs(current)**2])


def test_a_curve_of_b_and_h_from_a_table(run):
    strengths = np.r_[0, np.geomspace(10, 1e6, 200)]
    curve = MU0 * strengths + 2 * strengths / (strengths + 2 / (MU0 * 999))
    np.savetxt(run.folder / "steel.csv", np.c_[curve, strengths])
    for material in ({"Field strength": "steel(flux_density)"},
                     {"Relative permeability": model("frohlich", Initial_permeability=1000, Saturation=2)}):
        result = run(endless_coil({"Current": 20}, {
            "Tables": {"steel": {"File": "steel.csv", "Interpolation": "monotone cubic",
                                 "Outside range": "linear"}},
            "Materials": {"iron": {"Regions": "core"} | material},
            "Postprocess": {"B": at("0.5, 0.5", "flux_density_y")}}))
        assert result["B"] == approx(MU0 * 2e4 + 4e4 / (2e4 + 2 / (MU0 * 999)), rel=1e-5)


def test_a_magnet_pulls_on_iron_across_a_gap(run):
    """Between two faces of iron, a magnet of length 1 and a gap of 0.5."""
    result = run({
        "Dimension": 2,
        "Mesh": {"Upper corner": "1, 1.5", "Cells": "1, 3", "Regions": {"magnet": "y < 1", "gap": "y > 1"}},
        "Physics": {"Magnetic field": {}, "Permanent magnet": {"Regions": "magnet", "Remanence": "0, 1.2"}},
        "Materials": {"alloy": {"Regions": "magnet", "Relative permeability": 1.1}},
        "Boundary conditions": {
            "magnetic field": {"Boundaries": "bottom, top"},
            "magnetic flux": {"Boundaries": "left"},
            "floating": on("right", "magnetic field",
                           Value="0, y > 1 ? B/(4e-7*pi) : (B - 1.2)/(1.1*4e-7*pi)")},
        "Constants": {"B": 1.2 / 1.55},
        "Postprocess": {"found": at("0.5, 0.5", "flux_density_y"),
                        "pull": on("top", "magnetic force", Regions="gap", Direction="0, 1")}})
    assert [result["found"], result["pull"]] == approx([1.2 / 1.55, -(1.2 / 1.55)**2 / (2 * MU0)])


@pytest.mark.full
def test_the_transient_wire_tends_to_the_harmonic_one(run):
    result = run(FOLDER / "skin-effect.prm", "--no-checks", ranks=2, settings={
        "Mesh/Global refinements": 1, "Physics/Magnetic field/Frequency": 0,
        "Physics/wire/Current": "10*sin(omega*t)", "Initial conditions/magnetic potential": 0,
        "Time/End": "6*pi/omega", "Time/Step": "pi/omega/100", "Time/Scheme": "trapezoid"})
    k = 4 * sqrt(-1j)
    mean = 2 * np.mean([row["resistance"] for row in result.rows[-200:]])
    assert mean == approx((k * jv(0, k) / (2 * jv(1, k))).real, rel=1e-4)


def slab(element, changes):
    """A block whose cells are no parallelepipeds."""
    return merged({
        "Dimension": 3, "Discretization": {"Degree": 3},
        "Mesh": {"Cells": "4, 1, 2", "Transform": "x + 0.1*sin(pi*x)*(y - z), y, z"},
        "Physics": {"Magnetic field": {"Element": element, "Frequency": 1}, "Conductor": {}},
        "Materials": {"metal": {"Electric conductivity": 9 / (2 * pi * MU0)}}}, changes)


@pytest.mark.parametrize("element", ["edge", "nodal"])
def test_the_impedance_of_a_bar_between_terminals(run, element):
    result = run(slab(element, {
        "Boundary conditions": {"magnetic flux": {"Boundaries": "back, front, right"},
                                "magnetic field": {"Boundaries": "left, bottom, top"},
                                "electric potential": {"Boundaries": "front"},
                                "terminal": {"Boundaries": "back", "Current": 2}},
        "Postprocess": {"resistance": {"Current": 2}, "inductance": {"Current": 2},
                        "U": on("back", "mean", Expression="terminal_voltage")}}), ranks=2)
    k = 3 * sqrt(1j)
    impedance = k / np.tanh(k) * 2 * pi * MU0 / 9
    assert [result["resistance"], result["U"] / 2, 2 * pi * result["inductance"]] == approx(
        [impedance.real, impedance.real, impedance.imag], rel=1e-4)


@pytest.mark.parametrize("degree, ranks", [(1, 3), (2, 1)])
@pytest.mark.full
def test_edge_elements_converge_on_cells_that_are_turned_every_way(run, degree, ranks):
    def error_with(refinements, degree=degree):
        return sqrt(run({
            "Dimension": 3, "Discretization": {"Degree": degree},
            "Mesh": {"Generator": "hyper_shell", "Arguments": "0, 0, 0 : 0.5 : 1 : 6 : false",
                     "Global refinements": refinements},
            "Physics": {"Magnetic field": {}, "Given current": {"Current density": "0, 0, cos(x)/(4e-7*pi)"}},
            "Boundary conditions": {"magnetic field": {"Boundaries": "all",
                                                       "Value": "0, sin(x)/(4e-7*pi), 0"}},
            "Postprocess": {
                "square": model("mean", Expression="flux_density_x^2 + (flux_density_y - sin(x))^2")}},
            ranks=ranks)["square"])

    first = 2 if degree == 1 else 1
    assert np.log2(error_with(first) / error_with(first + 1)) > degree - 0.25
    assert error_with(1, degree + 2) < error_with(1) / 20


def test_edge_elements_resume(run):
    case = slab("edge", {
        "Physics": {"Magnetic field": {"Frequency": 0}}, "Discretization": {"Degree": 2},
        "Boundary conditions": {"magnetic flux": {"Boundaries": "all", "Value": "0, t, t^2"}},
        "Time": {"End": 1, "Step": 0.125}, "Checkpointing": {"Steps between checkpoints": 100},
        "Postprocess": {"losses": {}}})
    folder = run(case, settings={"Time/End": 0.5}).folder
    assert run(case, settings={"Resume computation": "true"}, output=folder,
               ranks=2)["losses"] == approx(run(case)["losses"])


def test_a_moving_conductor_drags_the_field(run):
    """A'' = Rm A' between A = 0 and A = 1."""
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "8, 1"}, "Discretization": {"Degree": 4},
        "Physics": {"Magnetic field": {}, "Conductor": {"Velocity": "3, 0"}},
        "Materials": {"metal": {"Electric conductivity": 1 / MU0}},
        "Boundary conditions": {"magnetic flux": {"Boundaries": "left, right", "Value": "0, -1"},
                                "magnetic field": {"Boundaries": "bottom, top"}},
        "Postprocess": {"A": at("0.5, 0.5", "magnetic_potential")}})
    assert result["A"] == approx(np.expm1(1.5) / np.expm1(3), rel=1e-7)


def test_a_current_pinches_a_solid_wire(run):
    """In plane strain with no Poisson effect,  u = f r (3 - r^2) / (8 E)  for the force f r."""
    result = run(solid({
        "Dimension": "axisymmetric", "Discretization": {"Degree": 3},
        "Physics": {"Electric current": {}, "Self field": {}, "Lorentz force": {}},
        "Materials": {"solid": {"Electric conductivity": 5, "Elasticity": {"Poisson ratio": 0}}},
        "Boundary conditions": {"electric potential": {"Boundaries": "top"},
                                "terminal": {"Boundaries": "bottom", "Current": 100 * pi}},
        "Postprocess": {"d": at("1, 0.5", "displacement_x"), "resistance": {"Current": 100 * pi}}}))
    assert [result["d"], result["resistance"]] == approx([-MU0 * 1e4 / 2 * 2 / 80, 1 / (5 * pi)])


def gap(changes):
    return merged({
        "Dimension": 2, "Mesh": {"Cells": "1, 4"}, "Discretization": {"Degree": 4},
        "Physics": {"Incompressible flow": {"Inertia": "false"}, "Electrostatics": {}},
        "Materials": {"oil": {"Relative permittivity": 2, "Viscosity": 1}},
        "Boundary conditions": {"no slip": {"Boundaries": "bottom, top"},
                                "periodic": {"Boundaries": "left, right"},
                                "electric potential": {"Boundaries": "bottom, top",
                                                       "Value": "3*y"}}}, changes)


def test_charge_and_polarization_in_a_gap(run):
    result = run(gap({
        "Physics": {"Electrostatics": {"Polarization": f"0, {2 * EPSILON0}*y"}, "Electric force": {}},
        "Materials": {"oil": {"Charge density": 10 * EPSILON0}},
        "Postprocess": {"V": at("0.5, 0.5", "electric_potential"), "top": at("0.5, 1", "pressure"),
                        "bottom": at("0.5, 0", "pressure")}}))
    assert [result["V"], (result["top"] - result["bottom"]) / EPSILON0] == approx([1.5 + 4 / 8, -30])


def test_an_electric_field_stiffens_a_fluid(run):
    result = run(gap({
        "Materials": {"oil": {"Viscosity": model("electrorheological", Plastic_viscosity=0.5, Yield_stress=1,
                                                 Field_coefficient=2)}},
        "Boundary conditions": {"no slip": {"Boundaries": "bottom"},
                                "lid": on("top", "velocity", Value="4, 0")},
        "Postprocess": {"drag": on("bottom", "force", Direction="1, 0")}}))
    assert result["drag"] == approx(0.5 * 4 + 1 + 2 * 9)


def test_a_piezoelectric_plate_shears(run):
    result = run(solid({
        "Physics": {"Electrostatics": {}, "Piezoelectricity": {"Poling": "2, 0", "d33": 0, "d15": 1e-7}},
        "Materials": {"solid": {"Relative permittivity": 1000}},
        "Boundary conditions": {"symmetry": None, "displacement": {"Boundaries": "bottom"},
                                "electric potential": {"Boundaries": "bottom, top", "Value": "-5*y"}},
        "Postprocess": {"d": at("1, 1", "displacement_x")}}))
    assert result["d"] == approx(5e-7)


def heated_core(solver):
    return endless_coil({"Current": "t <= 1 ? 1 : 0"}, {
        "Discretization": {"Degree": 3},
        "Physics": {"Magnetic field": {"Frequency": 1}, "Conductor": {"Regions": "core"},
                    "Heat transfer": {"Regions": "core"}, "Joule heating": {}},
        "Materials": {"iron": {"Regions": "core", "Electric conductivity": 1e5, "Conductivity": 0.1,
                               "Density": 1, "Specific heat": 1,
                               "Relative permeability": model("curie", Below=5, Above=1, Curie_temperature=2,
                                                              Width=1)}},
        "Initial conditions": {"temperature": 0}, "Time": {"End": 1.25, "Step": 1 / 64}, "Solver": solver,
        "Postprocess": {"T": model("mean", Expression="temperature"), "losses": {}}})


def test_the_ways_of_coupling_agree(run):
    groups = {"Groups": "magnetic potential, magnetic potential imaginary"}
    together = run(heated_core({}))
    assert together["T"] > 1.5
    assert run(heated_core(groups | {"Coupling": "segregated"}))["T"] == approx(together["T"], rel=1e-7)
    assert run(heated_core(groups | {"Coupling": "one way"}))["T"] == approx(together["T"], rel=1e-3)
    lazy = run(heated_core(groups | {"Coupling": "one way", "Watched field": "temperature",
                                     "Watched change": 0.2}), ranks=2)
    assert lazy["T"] == approx(together["T"], rel=0.05) and lazy["losses"] < 1e-12
    assert (lazy.folder / "log.txt").read_text().count("group waits") > 40


@pytest.mark.full
def test_hardening_together_and_in_turn(run):
    results = [run(FOLDER / "induction-hardening.prm", ranks=2, settings=settings) for settings in (
        {"Solver/Coupling": "monolithic", "Solver/Groups": ""}, {"Solver/Coupling": "segregated"}, {})]
    print([(result["peak"], result["hoop stress"], result["imbalance"]) for result in results])
    for other in results[1:]:
        assert [other["peak"],
                other["hoop stress"]] == approx([results[0]["peak"], results[0]["hoop stress"]], rel=2e-3)


@pytest.mark.parametrize("changes, message", [
    ({"Adaptivity": {"Cycles": 2}}, 'cannot go with "Adaptivity"'),
    ({"Physics": {"Magnetic field": None}}, "needs a magnetic field before it"),
    ({"Physics": {"Magnetic field": {"Element": "nodal"}},
      "Materials": {"metal": {"Relative permeability": 2}}}, "Nodal elements are wrong"),
    ({"Physics": {"Conductor": {"Current": 1}}}, "In 3D, drive"),
    ({"Boundary conditions": {"magnetic flux": {"Boundaries": "left"}}}, "has no condition"),
    ({"Solver": {"Linear solver": "iterative"}}, "needs the direct")])
def test_bad_fields_are_refused(run, changes, message):
    case = slab("edge", {"Boundary conditions": {"magnetic flux": {"Boundaries": "all"}}})
    assert message in run(merged(case, changes), status=2).err
