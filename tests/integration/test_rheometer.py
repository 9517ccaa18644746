"""The rheometer's curves against closed forms, quadrature and SciPy's solutions of the laws."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from harness import CASES, merged, model, read_table
from polymers import (CARREAU, DAMPINGS, ETA, EXTENSION, LAMBDA, LAWS, MEMORY, SHEAR, integral_shear, law,
                      start_up, thinning)
from rheometry import columns, measure, shear_values


@pytest.mark.parametrize("name, formulation", [
    *((name, "automatic") for name in LAWS), ("linear ptt", "stress"), ("fene p", "stress")])
def test_a_law_follows_its_equation(run, name, formulation):
    entries, equations = LAWS[name]
    times = [0.1, 1, 4]
    curves = measure(run, {"Polymer": entries}, Rates="0.2, 3", Times="0.1, 1, 4", Formulation=formulation,
                     **{"Start-up_rates": 2})
    for row, tau in zip(curves["start_up_shear"], start_up(equations, 2 * SHEAR, times), strict=True):
        assert columns(row) == approx(shear_values(tau), rel=1e-6, abs=1e-7)
    for row, tau in zip(curves["start_up_extension"], start_up(equations, 2 * EXTENSION, times), strict=True):
        assert row["stress"] == approx(tau[0, 0] - tau[2, 2], rel=1e-6)
    for row in curves["steady_shear"]:
        tau = start_up(equations, row["rate"] * SHEAR, [400])[0]
        assert columns(row) == approx(shear_values(tau), rel=1e-6, abs=1e-7)
    tau = start_up(equations, 0.2 * EXTENSION, [400])[0]
    assert curves["steady_extension"][0]["stress"] == approx(tau[0, 0] - tau[2, 2], rel=1e-6)


def test_two_modes_and_a_solvent_at_a_temperature(run):
    eta, time = np.array([1, 3]) * np.exp(-1), np.array([0.1, 2]) * np.exp(-1)
    curves = measure(run, {"Viscosity": 0.3, "Polymer": law(
        "oldroyd b", Viscosity="1, 3", Relaxation_time="0.1, 2", Shift_factor=model(
            "exponential", Reference_viscosity=1, Reference_temperature=300, Sensitivity=0.1))},
        Temperature=310, Extension="planar", ranks=2)
    assert len(curves["oscillation"]) > 20
    for row in curves["oscillation"]:
        modulus = 1j * row["frequency"] * (0.3 + sum(eta / (1 + 1j * row["frequency"] * time)))
        assert [row["storage_modulus"], row["loss_modulus"]] == approx([modulus.real, modulus.imag], rel=1e-9)
    for row in curves["steady_shear"]:
        assert [row["viscosity"], row["N1"]] == approx([0.3 + sum(eta), 2 * eta @ time * row["rate"]**2],
                                                       1e-7)
    for row in curves["steady_extension"]:
        stretch = 2 * time * row["rate"]
        steady = 1.2 + sum(4 * eta / (1 - stretch**2)) if max(stretch) < 1 else np.nan
        assert row["viscosity"] == approx(steady, rel=1e-8, nan_ok=True)


def test_a_fluid_without_elasticity(run):
    curves = measure(run, {"Viscosity": CARREAU, "Conductivity": "1 + temperature"})
    for shear, extension in zip(curves["steady_shear"], curves["steady_extension"]):
        assert shear["viscosity"] == approx(thinning(shear["rate"]))
        assert extension["viscosity"] == approx(3 * thinning(np.sqrt(3) * shear["rate"]))


@pytest.mark.parametrize("refinement, tolerance", [(1, 1e-2), pytest.param(3, 2e-4, marks=pytest.mark.full)])
@pytest.mark.parametrize("name", DAMPINGS)
def test_an_integral_law_matches_quadrature(run, name, refinement, tolerance):
    entries, damping = DAMPINGS[name]
    curves = measure(run, {"Polymer": model("k-bkz", Memory=MEMORY, Damping=entries, Normal_stress_ratio=-0.1,
                                            Age_refinement=refinement)},
                     Rates="0.1, 1", Times=40, Frequencies=0.5, **{"Start-up_rates": 1})
    for row in curves["steady_shear"] + curves["start_up_shear"]:
        n1 = integral_shear(damping, row["rate"], 2)
        assert columns(row) == approx([integral_shear(damping, row["rate"]), n1, -0.1 * n1], rel=tolerance)

    def tension(s, theta=-1 / 9):
        b = np.exp(0.2 * s * np.diag(EXTENSION))
        strain = b + theta / b
        return (ETA / LAMBDA**2 * np.exp(-s / LAMBDA) * damping(max(0.7 * sum(b) + 0.3 * sum(1 / b) - 3, 0))
                * (strain[0] - strain[2]) / (1 - theta))
    assert curves["steady_extension"][0]["stress"] == approx(quad(tension, 0, 80)[0], rel=tolerance)
    modulus = 0.5j * ETA / (1 + 0.5j * LAMBDA)
    assert curves["oscillation"][0]["storage_modulus"] == approx(modulus.real, rel=tolerance)


def test_a_spectrum_shares_its_ages(run):
    modes = [(1, 0.01), (2, 0.3), (0.5, 5)]
    memory = model("exponential memory", Viscosity="1, 2, 0.5", Relaxation_time="0.01, 0.3, 5")
    entries, damping = DAMPINGS["psm"]
    for row in measure(run, {"Polymer": model("k-bkz", Memory=memory, Damping=entries)},
                       Rates="0.01, 1, 30", Times=0.1, Frequencies=1,
                       **{"Start-up_rates": 1})["steady_shear"]:
        assert row["stress"] == approx(integral_shear(damping, row["rate"], modes=modes), rel=1e-2)


def test_a_whole_case_serves_both_commands(run):
    case = f"include {CASES}/viscoelastic/ptt-channel.prm\nsubsection Rheometer\nset Rates = 10\nend"
    assert "valid" in run(case, "--validate").out
    run.program("rheometer", "case.prm", "--set", "eps=0.5")
    # The shear rate is  tau (1 + 2 eps (lambda tau / eta)^2) / eta.
    tau = read_table(run.folder / "output/case/steady_shear.csv")[0]["stress"]
    assert tau * (1 + 4 * tau**2) == approx(10, rel=1e-10)


@pytest.mark.parametrize("material, entries, cause", [
    ({"Density": 1}, {}, 'lacks the property "Viscosity"'),
    ({"Viscosity": "exp(-temperature)"}, {}, "Temperature"),
    ({"Viscosity": 1}, {"Rate": 1}, '"Rates"'),
    ({"Viscosity": 1}, {"Rates": "1, 0"}, "above 0"),
    ({"Viscosity": 1}, {"Material": "malt"}, '"melt"'),
    ({"Polymer": CARREAU}, {}, "another Model"),
    ({"Viscosity": law("maxwell")}, {}, "no number"),
    ({"Polymer": law("maxwell", Viscosity="1, 2")}, {}, "one for each mode"),
    ({"Polymer": law("maxwell", Viscosity="1,5", Relaxation_time="1,5")}, {}, "decimal mark"),
    ({"Polymer": law("giesekus", Mobility="0.1, 0.2")}, {}, "one for each mode"),
    ({"Polymer": model("k-bkz", Memory=MEMORY)}, {}, '"Damping" is missing'),
    ({"Polymer": model("lodge", Memory=merged(MEMORY, DAMPINGS["psm"][0]))}, {}, "does not fit"),
])
def test_bad_input_writes_nothing(run, material, entries, cause):
    assert cause in measure(run, material, status=2, **entries)
    assert not (run.folder / "curves").exists()
