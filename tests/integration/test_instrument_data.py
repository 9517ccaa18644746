"""convecta fit on the exports of instruments, with data that are made here from closed forms."""

import re
import shutil

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from harness import ROOT, model, prm, read_table
from instruments import rheocompass, rspace, trios
from rheometry import column, fitted

ETA, TIME, SOLVENT = 1000, 0.1, 50
OLDROYD = {"Viscosity": "solvent", "Polymer": model("oldroyd b", Viscosity="eta", Relaxation_time="time")}
GUESS, TRUTH = {"eta": 300, "time": 0.5, "solvent": 10}, {"eta": ETA, "time": TIME, "solvent": SOLVENT}
POWER_LAW = {"Viscosity": model("power law", Consistency="K", Index="n")}
OMEGA, RATES, TIMES = np.geomspace(0.3, 300, 13), np.geomspace(0.1, 100, 7), np.linspace(0.02, 0.4, 20)


def fit(run, material, guesses, *files, status=0, case=None, **entries):
    (run.folder / "case.prm").write_text(prm((case or {}) | {
        "Constants": guesses, "Fit": {"Constants": ", ".join(guesses)} | entries,
        "Materials": {"melt": material}}))
    process = run.program("fit", "case.prm", *files, "--output", "fit", status=status)
    return {name: value for name, (value,
                                   _) in fitted(process.stdout).items()}, process.stdout + process.stderr


def moduli(omega, modes=((ETA, TIME),), solvent=SOLVENT):
    return 1j * omega * (solvent + sum(eta / (1 + 1j * omega * time) for eta, time in modes))


def sweep(modulus, celsius=25, omega=OMEGA):
    return "Frequency sweep", [
        ("Storage modulus", "MPa", modulus.real / 1e6), ("Loss modulus", "MPa", modulus.imag / 1e6),
        ("Tan(delta)", "", modulus.imag / modulus.real), ("Angular frequency", "rad/s", omega),
        ("Oscillation torque", "µN.m", omega), ("Step time", "s", 9.0 * np.arange(1, len(omega) + 1)),
        ("Temperature", "°C", celsius + 0.02 * np.sin(omega)),
        ("Complex viscosity", "Pa.s", abs(modulus) / omega)]


def growth(rate, times=TIMES):
    return rate * (SOLVENT + ETA * (1 - np.exp(-times / TIME)))


def compliance(times):
    retardation = TIME * SOLVENT / (ETA + SOLVENT)
    return (times + (TIME - retardation) * -np.expm1(-times / retardation)) / (ETA + SOLVENT)


EARLY = np.geomspace(1e-3, 0.5, 15)
EXPORTS = {
    "TRIOS sweeps": (trios, [sweep(moduli(OMEGA)), ("Flow sweep", [
        ("Stress", "Pa", 1050 * RATES), ("Shear rate", "1/s", RATES), ("Viscosity", "Pa.s", 1050),
        ("Step time", "s", 30.0 * np.arange(1, 8)), ("Temperature", "°C", 25),
        ("Normal stress", "Pa", -0.1)])],
        ["oscillation", "steady shear"]),
    "TRIOS relaxation": (trios, [("Stress relaxation", [
        ("Step time", "s", TIMES), ("Strain", "%", [4] + [5] * 19),
        ("Modulus", "Pa", ETA / TIME * np.exp(-TIMES / TIME))]), sweep(moduli(OMEGA))],
        ["step strain", "oscillation"]),
    "RheoCompass start-up": (rheocompass, [("Start-up", [
        ("Interval Time", "ms", 1e3 * TIMES),
        ("Shear Rate", "1/s", rate * (1 + 0.002 * np.sin(TIMES * 50 * np.pi / 2))),
        ("Shear Strain", "%", 100 * rate * TIMES), ("Shear Stress", "kPa", growth(rate) / 1e3),
        ("Viscosity", "mPa·s", 1e3 * growth(1))]) for rate in (1, 20)], ["start up shear"] * 2),
    "RheoCompass creep": (rheocompass, [
        ("Creep", [("Time", "min", EARLY / 60), ("Shear Stress", "Pa", 200),
                   ("Shear Strain", "%", 2e4 * compliance(EARLY))]),
        ("Recovery", [("Time", "min", (0.5 + EARLY) / 60), ("Shear Stress", "Pa", 0),
                      ("Shear Strain", "%", 2e4 * (compliance(0.5 + EARLY) - compliance(EARLY)))])],
        ["stress history"]),
    "rSpace": (rspace, [("Oscillation frequency table", [
        ("Time (action)", "s", 1 / OMEGA[::-1]), ("Temperature", "°C", 25),
        ("Frequency", "Hz", OMEGA / 2 / np.pi),
        ("Complex shear strain", "%", 1), ("Shear modulus (elastic component)", "Pa", moduli(OMEGA).real),
        ("Shear modulus (viscous component)", "Pa", moduli(OMEGA).imag), ("Phase angle", "°", 45)]),
        ("Viscometry table", [("Time (action)", "s", 10.0 * np.arange(1, 8)), ("Temperature", "°C", 25),
                              ("Shear rate", "s-¹", RATES), ("Shear viscosity", "Pa s", 1050)])],
        ["oscillation", "steady shear"])}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_as_it_is_saved(run, name):
    write, tests, kinds = EXPORTS[name]
    write(run.folder / "data.txt", tests)
    found, log = fit(run, OLDROYD, GUESS, "data.txt")
    assert re.findall(r"(?m)^data.txt, interval .*: ([a-z ]+)", log) == kinds
    assert found == approx(TRUTH, rel=1e-5) and "Warning" not in log


@pytest.mark.parametrize("text", [
    "rate [1/s],viscosity [mPa·s]\n1,2000\n100,200\n4,1000\n",
    "Shear rate (1/s),Shear stress (Pa)\n1,2\n100,20\n4,4\n",
    "Sample,gel A\nrate,stress\n1,2\n100,20\n4,4\n",
    "# rate stress\n1 2\n100 20\n\n# again\n4 4\n",
    'Shear rate;Viscosity;T\n1/min;cP;°F\n60;2.000,0;70\n6000;200,0;70\n15;---;70\n240;1.000,0;70\n',
    '"rate"\t"stress"\n"1"\t1\t2\n"2"\t100\t20\n"3"\t4\t4\n',
    '"γ̇ (1/s)","τ (dyn/cm²)"\n"0,25",10\n1,20\n4,40\n0,0\n'])
def test_a_flow_curve_in_any_dress(run, text):
    (run.folder / "data.csv").write_text(text)
    assert fit(run, POWER_LAW, {"K": 1, "n": 0.7}, "data.csv")[0] == approx({"K": 2, "n": 0.5}, rel=1e-6)


@pytest.mark.parametrize("text, cause", [
    ("rate,viscosity (stone)\n1,2\n2,3\n3,4\n", '"stone", which cannot be converted'),
    ("rate\tviscosity\nrpm\tPa.s\n1\t2\n2\t3\n3\t4\n", '"rpm", which cannot be converted'),
    ("rate,viscosity\n1,2\n2,3.1.4\n3,4\n", 'data.csv:3: The column "viscosity" has "3.1.4"'),
    ("rate,viscosity\n1,2\n2O,3\n3,4\n4,5\n", 'data.csv:3: "2O" is no number'),
    ("rate,viscosity\n1,5,2,5\n2,5,3,5\n", "4 cells, not 2"),
    ("rate;viscosity\n1,234;2\n2;3\n3;4\n", "Decimal mark")])
def test_a_doubtful_file_is_refused(run, text, cause):
    (run.folder / "data.csv").write_text(text)
    assert cause in fit(run, POWER_LAW, {"K": 1, "n": 0.7}, "data.csv", status=2)[1]


def test_an_inelastic_law_is_fitted_to_the_intervals_and_columns_that_suit_it(run):
    curve = "Flow curve", [("Shear Rate", "1/s", RATES), ("Shear Stress", "Pa", 2 * RATES**0.5),
                           ("1st Normal Stress Difference", "Pa", RATES)]
    rheocompass(run.folder / "data.csv", [("Pre-shear",
                                           [("Shear Rate", "1/s", [9] * 3), ("Shear Stress", "Pa", 1)]),
                                          curve])
    found, log = fit(run, POWER_LAW, {"K": 1, "n": 0.7}, "data.csv", **{"data.csv": {"Intervals": 2}})
    assert found == approx({"K": 2, "n": 0.5}, rel=1e-6) and "Warning: The law gives no N1" in log


@pytest.mark.parametrize("is_loop", [False, True])
def test_thixotropy_is_fitted_to_intervals_that_follow_each_other(run, is_loop):
    times, s, tests = np.linspace(0.5, 10, 20), 1, []
    rates = [lambda t: t, lambda t: 10.25 - t] if is_loop else [lambda t, r=r: r + 0 * t
                                                                for r in (0.1, 20, 0.1)]
    for k, rate in enumerate(rates):
        s = solve_ivp(lambda t, s: 0.2 * (1 - s) - 0.05 * rate(t) * s, (0, 10), np.ravel(s)[-1:],
                      t_eval=times,
                      rtol=1e-10, atol=1e-12).y[0]
        tests.append(("3ITT", [("Step time", "s", times) if is_loop else ("Time", "s", 10 * k + times),
                               ("Shear Rate", "1/s", rate(times)), ("Viscosity", "Pa·s", 0.5 + 4.5 * s)]))
    rheocompass(run.folder / "data.csv", tests)
    law = model("moore", Zero_shear_viscosity="full", Infinite_shear_viscosity="broken", Breakdown="b")
    found, _ = fit(run, {"Viscosity": law | {"Build-up": "a"}}, {"full": 3, "broken": 1, "a": 0.5, "b": 0.1},
                   "data.csv", case={"Physics": {"Thixotropy": {}}},
                   **{"data.csv": {"Test": "history" if is_loop else "automatic"}})
    assert found == approx({"full": 5, "broken": 0.5, "a": 0.2, "b": 0.05}, rel=1e-5)


def test_an_amplitude_sweep_is_no_linear_test(run):
    """The first harmonic of the stress  K rate^2  is  8 / (3 pi)  of its peak."""
    strains = np.geomspace(0.1, 10, 5)
    trios(run.folder / "data.txt", [("Amplitude sweep", [
        ("Oscillation strain", "%", 100 * strains), ("Angular frequency", "rad/s", 2),
        ("Loss modulus", "Pa", 3 * 4 * strains * 8 / (3 * np.pi))])])
    assert fit(run, POWER_LAW, {"K": 1, "n": 1.5}, "data.txt")[0] == approx({"K": 3, "n": 2}, rel=1e-5)


MODES = ((300, 0.003), (1200, 0.03), (2000, 0.3))
SPECTRUM = {"Polymer": model("maxwell", Viscosity=1, Relaxation_time=1)}


@pytest.mark.parametrize("seed", range(3))
def test_a_master_curve_and_its_spectrum(run, seed):
    generator, celsius = np.random.default_rng(seed), np.array([150, 170, 190, 220])
    factors = 10**(-5 * (celsius - 180) / (120 + celsius - 180))
    noise = 0.01 * (seed > 0)
    trios(run.folder / "data.txt", [
        sweep(moduli(OMEGA * factor, MODES, 0) * (1 + noise * generator.normal(size=13)), degrees)
        for degrees, factor in zip(celsius, factors)])
    _, log = fit(run, SPECTRUM, {}, "data.txt",
                 case={"Rheometer": {"Master temperature": 453.15, "Fitted modes": "automatic"}})
    assert column(read_table(run.folder / "fit/shift_factors.csv"), "shift_factor") == approx(factors,
                                                                                              rel=0.03)
    assert [float(x) for x in re.search(r"C1 = (\S+) and C2 = (\S+)\.", log).groups()] == approx([5, 120],
                                                                                                 rel=0.1)
    spectrum = read_table(run.folder / "fit/spectrum.csv")
    assert [row[name] for row in spectrum for name in ("viscosity", "relaxation_time")] == approx(
        np.ravel(MODES), rel=0.05)
    assert len(read_table(run.folder / "fit/master_oscillation.csv")) == 52


def test_a_continuous_spectrum_gets_few_modes(run):
    omega = np.geomspace(0.01, 100, 30)
    trios(run.folder / "data.txt", [sweep(100 * (1j * omega)**0.6, omega=omega)])
    fit(run, SPECTRUM, {}, "data.txt", case={"Rheometer": {"Fitted modes": "automatic"}})
    modes = [(row["viscosity"], row["relaxation_time"])
             for row in read_table(run.folder / "fit/spectrum.csv")]
    assert len(modes) <= 9 and moduli(omega, modes, 0) == approx(100 * (1j * omega)**0.6, rel=0.02)


def test_a_spectrum_needs_one_temperature(run):
    trios(run.folder / "data.txt", [sweep(moduli(OMEGA), 20), sweep(moduli(2 * OMEGA), 40)])
    assert "Master temperature" in fit(run, SPECTRUM, {}, "data.txt", status=2,
                                       case={"Rheometer": {"Fitted modes": 1}})[1]


@pytest.mark.full
def test_the_tutorial_leads_from_the_exports_to_the_flow_in_a_die(run):
    """The exports were made from MODES and an extensibility of 0.15, with 1 % of noise."""
    page = (ROOT / "doc/tutorials/workbench.md").read_text()
    shutil.copytree(ROOT / "doc/tutorials/workbench", run.folder, dirs_exist_ok=True)
    for name, text in re.findall(r"`(\w+\.(?:cc|prm))`[^`]*?:\n\n```\w*\n(.*?)```", page, re.S):
        assert text == (run.folder / name).read_text()
    logs = [run.program(*line.split()).stdout for line in re.findall(r"(?m)^convecta ([^#\n]*)", page)]
    assert len(logs) == 3 and not any("Warning" in log for log in logs)
    assert fitted(logs[0])["epsilon"][0] == approx(0.15, rel=0.05)

    def stress(rate):
        def thinning(time):
            return brentq(lambda y: y - np.polyval([0.5, 1, 1], 0.3 * (time * rate / y)**2), 1, 1e3)
        return sum(eta * rate / thinning(time) for eta, time in MODES)
    last = read_table(run.folder / "output/die/statistics.csv")[-1]
    assert last["wall_stress"] == approx(stress(last["wall_rate"]), rel=0.02)
    assert last["slip"] == approx(2e-8 * (last["wall_stress"] - 1.5e4), rel=0.02)


@pytest.mark.parametrize("headings, row, tail", [
    ("rate,viscosity (mPa s) (measured)", lambda r: (r, 1e4 / r**0.5), ""),
    ("rate,viscosity,strain (units)", lambda r: (r, 10 / r**0.5, 3), ""),
    ("rate,viscosity,Shear stress", lambda r: (r, 10 / r**0.5, 0.01 * r**0.5), ""),
    ("rate,viscosity", lambda r: (r, 10 / r**0.5), "\nGap [mm],Axial force [N]\n1,7\n2,9\n3,4\n")])
def test_what_else_a_file_holds_does_not_change_its_flow_curve(run, headings, row, tail):
    rows = "".join(",".join(map(str, row(rate))) + "\n" for rate in RATES)
    (run.folder / "data.csv").write_text(f"{headings}\n{rows}{tail}")
    assert fit(run, POWER_LAW, {"K": 3, "n": 0.8}, "data.csv")[0] == approx({"K": 10, "n": 0.5}, rel=1e-5)


def test_a_start_up_on_a_clock_that_ran_before_is_refused(run):
    rows = "".join(f"{300 + time},2,{time}\n" for time in TIMES)
    (run.folder / "data.csv").write_text(f"Time [s],Shear Rate [1/s],Shear Stress [Pa]\n{rows}")
    assert "clock starts at 300" in fit(run, POWER_LAW, {"K": 3, "n": 0.8}, "data.csv", status=2)[1]


def test_the_default_cap_of_a_yield_stress_does_not_bend_a_fit(run):
    rows = "".join(f"{rate},{100 + 0.3 * rate**0.7}\n" for rate in np.geomspace(1e-3, 1e3, 19))
    (run.folder / "data.csv").write_text("rate,stress\n" + rows)
    law = {"Viscosity": model("herschel bulkley", Yield_stress="ty", Consistency="K", Index="n")}
    found = fit(run, law, {"ty": 50, "K": 1, "n": 0.5}, "data.csv")[0]
    assert found == approx({"ty": 100, "K": 0.3, "n": 0.7}, rel=1e-4)
