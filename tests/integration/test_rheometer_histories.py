"""The rheometer's transient tests, and the fields of a case in it, against closed forms and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import beta

from harness import CASES, ROOT, merged, model, read_table
from polymers import DAMPINGS, ETA, EXTENSION, LAMBDA, LAWS, MEMORY, SHEAR, law, respond, start_up
from rheometry import MOORE, THIXOTROPIC, THIXOTROPY, column, columns, measure, shear_values

FEW = {"Rates": 1, "Start-up_rates": 1, "Frequencies": 1, "Times": 1}
USERS = ROOT / "tests/fixtures/release-3b0da3c/plugins"


def structure(index, rate, times, start=1):
    return solve_ivp(lambda t, s: 0.1 * (1 - s) - 0.5 * rate(t, s[0])**index * s, (0, times[-1]), [start],
                     t_eval=times, rtol=1e-11, atol=1e-13, method="LSODA").y[0]


@pytest.mark.parametrize("name", LAWS)
def test_a_law_follows_a_history_that_reverses(run, name):
    entries, equations = LAWS[name]
    times = [0.7, 2, 3.1]
    rows = measure(run, {"Polymer": entries}, History="1.5*sin(2*t)", History_of="strain",
                   **FEW | {"Times": "0.7, 2, 3.1"})["history"]
    for row, tau in zip(rows, respond(equations, lambda t: 3 * np.cos(2 * t) * SHEAR, times), strict=True):
        assert columns(row) == approx(shear_values(tau), rel=1e-6, abs=1e-7)


def test_a_pom_pom_has_a_steady_stress_in_fast_extension(run):
    """Its orientation tensor grows without bound."""
    entries, equations = LAWS["pom pom"]
    for row in measure(run, {"Polymer": entries}, **FEW | {"Rates": "1, 30"})["steady_extension"]:
        tau = start_up(equations, row["rate"] * EXTENSION, [40 / row["rate"]])[0]
        assert row["stress"] == approx(tau[0, 0] - tau[2, 2], rel=1e-6)


def test_an_unstable_root_is_no_steady_state(run):
    upper = law("general oldroyd", Stress_coupling_time=LAMBDA)
    slow, fast = measure(run, {"Polymer": upper}, **FEW | {"Rates": "0.2, 1"})["steady_extension"]
    assert slow["viscosity"] == approx(3 * ETA / (0.4 * 1.3)) and np.isnan(fast["viscosity"])


@pytest.mark.parametrize("deborah", [0.3, 1, 3])
def test_the_third_harmonic_of_giesekus(run, deborah):
    """Its terms of second order in the strain amplitude, as in Gurnon and Wagner (2012), from the expansion
    of  tau + tau^(1) + alpha tau tau = 2 D  in units of the modulus and the relaxation time."""
    alpha, amplitude = 0.3, 0.01
    drive = deborah * amplitude / 2
    shear = drive / (1 + 1j * deborah)
    xx = (2 * drive * shear - alpha * shear**2) / (1 + 2j * deborah)
    yy = -alpha * shear**2 / (1 + 2j * deborah)
    third = 2j * (drive * yy - alpha * shear * (xx + yy)) / (1 + 3j * deborah) * ETA / LAMBDA / amplitude
    row, = measure(run, {"Polymer": law("giesekus", Mobility=alpha)}, Amplitudes=amplitude,
                   **FEW | {"Frequencies": deborah / LAMBDA})["harmonics"]
    found = row["storage_modulus_3"] + 1j * row["loss_modulus_3"]
    print("third harmonic", deborah, abs(found / third - 1))
    assert found == approx(third, rel=3e-4)
    assert row["third_harmonic"] == approx(abs(third) * LAMBDA / ETA * amplitude / abs(2 * shear), rel=3e-4)


@pytest.mark.parametrize("omega", [1, 3000])
def test_the_cycle_of_maxwell_modes_is_reached_however_slowly_they_relax(run, omega):
    eta, time = np.array([1, 3]), np.array([0.1, 2])
    curves = measure(run, {"Viscosity": 0.3,
                           "Polymer": law("oldroyd b", Viscosity="1, 3", Relaxation_time="0.1, 2")},
                     Amplitudes=2, Stress_amplitudes=5, **FEW | {"Frequencies": omega})
    modes = 1j * omega * eta / (1 + 1j * omega * time)
    modulus = 0.3j * omega + sum(modes)
    row, = curves["harmonics"]
    assert [row["storage_modulus"], row["loss_modulus"], row["mean_N1"]] == approx(
        [modulus.real, modulus.imag, 4 * modulus.real], rel=1e-4)
    for point in curves["lissajous"]:
        phase = np.exp(1j * omega * point["time"])
        assert [point["strain"], point["stress"] / abs(modulus)] == approx(
            [2 * phase.imag, (2 * modulus * phase).imag / abs(modulus)], abs=1e-6)
    row, = curves["stress_harmonics"]
    assert row["storage_compliance"] - 1j * row["loss_compliance"] == approx(1 / modulus, rel=1e-5)


def test_the_harmonics_of_a_power_law(run):
    row, = measure(run, {"Viscosity": model("power law", Consistency=2, Index=0.5)}, Amplitudes=4,
                   **FEW)["harmonics"]
    assert row["loss_modulus"] == approx(2 * beta(0.5, 1.25) / np.pi, rel=1e-4)
    assert row["third_harmonic"] == approx(0.5 / 3.5, rel=1e-3)


@pytest.mark.parametrize("solvent", [0, 0.2])
def test_creep_and_recovery_of_oldroyd_b(run, solvent):
    total, retardation = ETA + solvent, LAMBDA * solvent / (ETA + solvent)

    def compliance(t):
        delayed = 1 - np.exp(-t / retardation) if solvent else 1
        return (t + (LAMBDA - retardation) * delayed) / total if t > 0 else 0
    rows = measure(run, {"Viscosity": solvent, "Polymer": law("oldroyd b")}, Creep_stresses="0.5, 3",
                   Creep_time=2, **FEW | {"Times": "0.01, 0.5, 2, 2.01, 2.5, 9"})["creep"]
    assert column(rows, "strain") == approx(
        [row["stress"] * (compliance(row["time"]) - compliance(row["time"] - 2)) for row in rows], rel=1e-6)


@pytest.mark.parametrize("viscosity, rate", [
    (model("power law", Consistency=2, Index=0.2), 1.5**5),
    (model("power law", Consistency=2, Index=2), 1.5**0.5),
    (model("herschel bulkley", Yield_stress=1, Consistency=0.5, Index=0.5), 16)])
def test_an_inelastic_fluid_flows_only_under_stress(run, viscosity, rate):
    rows = measure(run, {"Viscosity": viscosity}, Creep_stresses=3, Creep_time=2,
                   **FEW | {"Times": "1, 2, 50"})["creep"]
    assert column(rows, "strain") == approx([rate, 2 * rate, 2 * rate], rel=1e-6)


@pytest.mark.full
def test_a_step_strain_shows_the_damping_function(run):
    entries, damping = DAMPINGS["wagner"]
    for row in measure(run, {"Polymer": model("k-bkz", Memory=MEMORY, Damping=entries, Age_refinement=3)},
                       Step_strains=5, **FEW | {"Times": "0.5, 3"})["step_strain"]:
        modulus = ETA / LAMBDA * np.exp(-row["time"] / LAMBDA) * damping(row["strain"]**2)
        assert row["relaxation_modulus"] == approx(modulus, rel=3e-2)


@pytest.mark.parametrize("deformation", ["shear", "extension"])
def test_a_step_strain_of_a_maxwell_fluid_is_that_of_rubber(run, deformation):
    for row in measure(run, {"Viscosity": 1, "Polymer": law("maxwell")}, Step_strains=2,
                       Deformation=deformation, **FEW | {"Times": "1e-3, 1, 12"})["step_strain"]:
        stress = ETA / LAMBDA * np.exp(-row["time"] / LAMBDA)
        if deformation == "shear":
            assert [row["stress"], row["N1"]] == approx([2 * stress, 4 * stress], rel=1e-6)
        else:
            assert row["stress"] == approx(stress * (np.exp(4) - np.exp(-2)), rel=1e-6)


def test_no_pulse_of_a_table_is_missed(run):
    (run.folder / "pulse.csv").write_text("t,rate\n0,0\n5,0\n5,400\n5.001,400\n5.002,0\n9,0\n")
    row, = measure(run, {"Polymer": law("maxwell")}, case={"Tables": {"pulse": {"File": "pulse.csv"}}},
                   History="pulse(t)", **FEW | {"Times": 7})["history"]
    stress = quad(lambda t: np.interp(t, [5.001, 5.002], [400, 0]) * np.exp((t - 7) / LAMBDA), 5, 5.002,
                  points=[5.001])[0]
    assert [row["strain"], row["stress"]] == approx([0.6, ETA / LAMBDA * stress], rel=1e-6)


@pytest.mark.parametrize("name", THIXOTROPIC)
def test_a_thixotropic_law_follows_its_equation(run, name):
    entries, index, stress = THIXOTROPIC[name]
    curves = measure(run, {"Viscosity": entries}, case=THIXOTROPY, Loop_rates=4, Loop_time=10,
                     Creep_stresses=2, **FEW | {"Rates": "0.01, 1, 50", "Times": "0.5, 3, 10"})
    for row in curves["steady_shear"]:
        s = 1 / (1 + 5 * row["rate"]**index)
        assert [row["structure"], row["stress"]] == approx([s, stress(s, row["rate"])], rel=1e-7)
    for test, rate in (("start_up_shear", lambda t, s: 1), ("loop", lambda t, s: 4 - 0.4 * abs(t - 10)),
                       ("creep", lambda t, s: brentq(lambda g: stress(s, g) - 2, 0, 1e3, xtol=1e-14))):
        times = column(curves[test], "time")
        for row, t, s in zip(curves[test], times, structure(index, rate, times)):
            assert [row["rate"], row["stress"]] == approx([rate(t, s), stress(s, rate(t, s))], rel=1e-6)


def test_a_field_starts_from_its_initial_value(run):
    row, = measure(run, {"Viscosity": MOORE}, case=THIXOTROPY | {"Initial conditions": {"structure": 0.1}},
                   **FEW)["start_up_shear"]
    assert row["structure"] == approx(structure(1, lambda t, s: 1, [1], 0.1)[0], rel=1e-7)


def test_a_viscosity_follows_a_reaction_at_the_rheometers_temperature(run):
    case = {"Dimension": 2, "Initial conditions": {"A": 2, "B": 0, "temperature": 1},
            "Physics": {"Incompressible flow": {}, "Heat transfer": {}, "Mixing length": {},
                        "Species": {"Names": "A, B", "Diffusivity": 1},
                        "Reaction": {"Equation": "A -> B", "Rate constant": 3, "Activation energy": 8000}}}
    material = {"Viscosity": "1 + B", "Density": 1, "Specific heat": 1}
    row, = measure(run, material, case=case, Temperature=400, **FEW)["start_up_shear"]
    assert row["stress"] == approx(3 - 2 * np.exp(-3 * np.exp(-8000 / 8.314462618 / 400)), rel=1e-7)
    assert "Temperature" in measure(run, material, case=case, status=2, **FEW)
    assert measure(run, material | {"Viscosity": 4}, case=case, **FEW)["steady_shear"][0]["stress"] == 4


@pytest.mark.parametrize("case, settings, curve, stress", [
    ("pompom-contraction", ["Rates=10", "Materials/fluid/Viscosity=0"], "steady_shear", 0.205887),
    ("rheometer-thixotropy", ["Rates=1"], "steady_shear", 1 / 3),
    pytest.param("vcm", ["Start-up rates=1", "Times=2"], "start_up_shear", 0.826710 + 0.1,
                 marks=pytest.mark.full)])
def test_the_fields_of_a_users_plugins_are_integrated(run, case, settings, curve, stress):
    run.program("rheometer", USERS / f"{case}.prm", "--output", "curves",
                *(f"--set={'' if '/' in one else 'Rheometer/'}{one}" for one in settings))
    assert read_table(run.folder / f"curves/{curve}.csv")[0]["stress"] == approx(stress, rel=3e-6)


def test_a_pressure_raises_the_viscosity_by_barus(run):
    melt = model("barus", Pressure_coefficient=2e-8, Reference_pressure=1e5, Shift_shear_rate="true",
                 Reference_viscosity=model("power law", Consistency=3, Index=0.4))
    row, = measure(run, {"Viscosity": melt}, Pressure=5e7, **FEW)["steady_shear"]
    assert row["stress"] == approx(3 * np.exp(0.4 * 2e-8 * 4.99e7))


@pytest.mark.parametrize("material, entries, cause", [
    ({"Viscosity": MOORE}, {}, 'the field "structure"'),
    ({"Viscosity": 1}, {"Loop_rates": 1}, "Loop time"),
    ({"Viscosity": 1}, {"Creep_time": 1}, "Creep stresses"),
    ({"Viscosity": 1}, {"History": "t"}, "Times"),
    ({"Viscosity": 1}, {"History": "x*t", "Times": 1}, '"x"')])
def test_a_bad_test_is_refused(run, material, entries, cause):
    assert cause in measure(run, material, status=2, **entries)


def test_slow_kinetics_are_followed_to_their_end(run):
    law = model("moore", Zero_shear_viscosity=10, Infinite_shear_viscosity=1, Breakdown=1e-6,
                Breakdown_index=0.1) | {"Build-up": 1e-6}
    row, = measure(run, {"Viscosity": law}, Rates=1e3, case={
        "Physics": {"Thixotropy": {}}, "Initial conditions": {"structure": 1}})["steady_shear"]
    assert row["viscosity"] == approx(1 + 9 / (1 + 1e3**0.1), rel=1e-5)


@pytest.mark.full
@pytest.mark.parametrize("case", sorted(path for path in CASES.rglob("*.prm")
                                        if "set Viscosity" in path.read_text()), ids=lambda path: path.stem)
@pytest.mark.parametrize("temperature", [None, 350])
def test_the_physics_of_a_case_do_not_keep_its_fluid_from_being_measured(run, case, temperature):
    text = case.read_text().split("subsection Materials")[-1].split("set Viscosity")[0]
    settings = merged(FEW, {"Temperature": temperature} if temperature else {})
    if "subsection Materials" in case.read_text():
        settings["Material"] = [line[13:] for line in text.splitlines()
                                if line.startswith("  subsection")][-1]
    process = run.program("rheometer", case, "--output", "curves", status=(0, 0 if temperature else 2), *(
        f"--set=Rheometer/{name.replace('_', ' ')}={value}" for name, value in settings.items()))
    if process.returncode:
        assert "temperature" in process.stderr.lower()
        return
    assert np.isfinite(read_table(run.folder / "curves/start_up_shear.csv")[0]["stress"])
