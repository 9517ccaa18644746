"""convecta fit, on data that are made here from closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit, fsolve

from harness import model, prm
from rheometry import fitted


def fit(run, material, guesses, tables, status=0):
    (run.folder / "case.prm").write_text(prm({"Constants": guesses, "Fit": {"Constants": ", ".join(guesses)},
                                              "Materials": {"melt": material}}))
    for i, (heading, *columns) in enumerate(tables):
        np.savetxt(run.folder / f"{i}.csv", np.transpose(columns), delimiter=",", header=heading, comments="")
    process = run.program("fit", "case.prm", *(f"{i}.csv" for i in range(len(tables))), status=status)
    return fitted(process.stdout), process


def noisy(values, generator):
    return values * np.exp(0.02 * generator.normal(size=len(values)))


def carreau(rate, eta, time, n):
    return eta * (1 + (time * rate)**2)**((n - 1) / 2)


CARREAU = {"Viscosity": model("carreau", Zero_shear_viscosity="eta", Time_constant="time", Index="n")}
GUESS = {"eta": 1, "time": 0.01, "n": 0.9}
RATES = np.geomspace(0.01, 1e3, 40)


def test_carreau_is_recovered_and_its_uncertainty_is_honest(run):
    misses = []
    for seed in range(12):
        data = noisy(carreau(RATES, 120, 0.8, 0.35), np.random.default_rng(seed))
        found, _ = fit(run, CARREAU, GUESS, [("Rate (1/s),Viscosity [Pa s]", RATES, data)])
        values, deviations = np.transpose(list(found.values()))
        best, covariance = curve_fit(lambda *all: np.log(carreau(*all)), RATES, np.log(data), [100, 1, 0.4])
        assert values == approx(best, rel=1e-5) and deviations == approx(np.sqrt(np.diag(covariance)),
                                                                         rel=0.05)
        misses += list((values - [120, 0.8, 0.35]) / deviations)
    print("Carreau", np.sqrt(np.mean(np.square(misses))), np.max(np.abs(misses)))
    assert 0.6 < np.sqrt(np.mean(np.square(misses))) < 1.4 and np.max(np.abs(misses)) < 3.5


def test_two_modes_of_ptt_from_moduli_and_a_flow_curve(run):
    truth = {"eta1": 300, "eta2": 40, "time1": 2, "time2": 0.05, "eps": 0.2}
    modes, generator, omega = [(300, 2), (40, 0.05)], np.random.default_rng(1), np.geomspace(0.03, 300, 25)
    modulus = sum(1j * omega * eta / (1 + 1j * omega * time) for eta, time in modes)
    viscosity = sum(eta / fsolve(lambda f: f**3 - f**2 - 0.4 * (time * omega)**2,
                                 1 + (time * omega)**(2 / 3)) for eta, time in modes)
    found, _ = fit(run, {"Polymer": model("ptt", Form="linear", Viscosity="eta1, eta2",
                                          Relaxation_time="time1, time2", Extensibility="eps")},
                   {"eta1": 100, "eta2": 10, "time1": 1, "time2": 0.01, "eps": 0.05},
                   [("frequency,storage modulus,loss modulus", omega, noisy(modulus.real, generator),
                     noisy(modulus.imag, generator)),
                    ("rate,viscosity", omega, noisy(viscosity, generator))])
    print("PTT", found)
    for name, (value, deviation) in found.items():
        assert abs(value - truth[name]) < 3 * deviation < 0.1 * truth[name]
    assert len(found) == 5


def test_curves_at_several_temperatures_in_any_order(run):
    temperatures, rates = np.array([[400, 450, 400, 430, 450], [1, 5, 0.1, 2, 0.3]])
    found, process = fit(run, {"Viscosity": "K*exp(b*(temperature - 400))*shear_rate^(-0.5)"},
                         {"K": 1, "b": -0.001},
                         [("rate,torque,stress,temperature", rates, rates,
                           7 * np.exp(-0.02 * (temperatures - 400)) * rates**0.5, temperatures)])
    assert [found["K"][0], found["b"][0]] == approx([7, -0.02])
    assert '"torque"' in process.stdout
    assert (run.folder / "output/case/fitted.prm").read_text() in process.stdout


def test_the_units_of_the_headings_are_converted(run):
    omega = np.geomspace(0.1, 100, 12)
    modulus = 300j * omega / (1 + 2j * omega)
    found, _ = fit(run, {"Polymer": model("maxwell", Viscosity="eta", Relaxation_time="time")},
                   {"eta": 100, "time": 1}, [("frequency (Hz),storage modulus [kPa]", omega / (2 * np.pi),
                                              modulus.real / 1000)])
    assert [found["eta"][0], found["time"][0]] == approx([300, 2], rel=1e-5)


def test_constants_that_the_data_cannot_tell_apart_are_flagged(run):
    found, process = fit(run, {"Viscosity": "a*b*shear_rate^(n - 1)"}, {"a": 1, "b": 2, "n": 0.9},
                         [("rate,viscosity", RATES, noisy(3 / RATES**0.5, np.random.default_rng(0)))])
    assert found["a"][1] == found["b"][1] == np.inf and found["n"][1] < 0.01
    assert "except together with b" in process.stdout and "Warning: The data do not" in process.stdout


@pytest.mark.parametrize("guesses, table, message", [
    (GUESS | {"other": 1}, ("rate,viscosity", RATES, RATES), "does not use"),
    (GUESS | {"time": 0}, ("rate,viscosity", RATES, RATES), "first guess"),
    (GUESS, ("speed,viscosity", RATES, RATES), "sets of headings"),
    (GUESS, ("rate,viscosity (Pa)", RATES, RATES), "cannot be converted"),
    (GUESS, ("rate,viscosity", RATES, 0 * RATES), "cannot be 0"),
    (GUESS, ("rate,viscosity", RATES, -RATES), "another sign"),
    (GUESS, ("rate,viscosity", RATES[:3], RATES[:3]), "fewer than")])
def test_a_bad_fit_is_refused(run, guesses, table, message):
    assert message in fit(run, CARREAU, guesses, [table], status=2)[1].stderr
    assert not (run.folder / "output").exists()
