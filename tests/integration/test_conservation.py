"""Seeded cases in which a closed system keeps its mass, energy and charge, in any units and position."""

import random
from math import cos, sin

import pytest
from pytest import approx

from harness import merged, model, on
from small_cases import fine_at_first

SCHEMES = ["bdf2", "backward euler", "trapezoid"]


def integral(expression):
    return model("integral", Expression=expression)


def steps(generator, seed):
    return {"End": 1, "Step": generator.choice([1, 0.4, 0.21]), "Scheme": SCHEMES[seed % 3]}


def change(result, name):
    return result[name] - result.rows[0][name]


@pytest.mark.parametrize("seed", range(6))
def test_no_step_jumps_over_a_peak_of_the_specific_heat(run, seed):
    generator = random.Random(seed)
    middle, width = generator.uniform(320, 360), generator.uniform(0.2, 2)
    peak = [f"50*exp(-((temperature - {middle})/{width})^2)/(sqrt(pi)*{width})",
            f"if(abs(temperature - {middle}) < {width}, 25/{width}, 0)"][seed % 2]
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "2, 1"}, "Physics": {"Heat transfer": {"Heat source": 300}},
        "Materials": {"m": {"Density": 2, "Specific heat": f"1 + {peak}", "Conductivity": 1}},
        "Initial conditions": {"temperature": 300}, "Time": steps(generator, seed),
        "Postprocess": {"T": integral("temperature")}}, ranks=1 + seed % 2)
    assert result["T"] == approx(400, rel=1e-8)


def melting_bed(generator, seed):
    """All properties are polynomials in T, so that the enthalpy has a closed form."""
    a, b, porosity = (round(generator.uniform(0.2, 0.9), 2) for _ in range(3))
    fluid = f"temperature + ({a} + {b})*temperature^2/2 + {a * b}*temperature^3/3"
    return {
        "Dimension": 2, "Mesh": {"Cells": "2, 2"},
        "Physics": {"Given flow": {"Velocity": "0, 0"}, "Heat transfer": {"Heat source": 3},
                    "Porous medium": {}, "Phase change": {}},
        "Materials": {"m": {"Density": f"1 + {a}*temperature", "Specific heat": f"1 + {b}*temperature",
                            "Conductivity": 1, "Viscosity": 1, "Permeability": 1, "Porosity": porosity,
                            "Matrix heat capacity": "2 + temperature", "Latent heat": 2, "Solidus": 0.5,
                            "Liquidus": 0.9}},
        "Initial conditions": {"temperature": "exp(-8*(x^2 + y^2))"}, "Time": steps(generator, seed),
        "Postprocess": {"energy": integral(f"{porosity}*({fluid} + latent_enthalpy) + "
                                           f"(1 - {porosity})*(2*temperature + temperature^2/2)")}}


@pytest.mark.parametrize("seed", range(3))
def test_a_melting_bed_keeps_its_energy_while_the_mesh_is_coarsened(run, seed):
    case = merged(melting_bed(random.Random(seed), seed), fine_at_first() | {"Time": {"Step": 0.2}})
    result = run(case, settings={"Materials/m/Conductivity": 0.05}, ranks=2)
    assert (result.rows[0]["cells"], result["cells"]) == (64, 4)
    # The result has a finer quadrature than the equations.
    assert change(result, "energy") == approx(3, rel=2e-5)


@pytest.mark.parametrize("seed", range(3))
def test_a_closed_vessel_keeps_its_mass_its_energy_and_a_species(run, seed):
    generator = random.Random(seed)
    porosity, power = round(generator.uniform(0.3, 1), 2), round(generator.uniform(1, 4), 2)
    gas = "3.5*gas_density*temperature - thermodynamic_pressure"
    result = run({
        "Dimension": ["2", "axisymmetric"][seed % 2], "Mesh": {"Cells": "3, 3"},
        "Physics": {"Low mach flow": {"Closed": "true", "Thermodynamic pressure": 1},
                    "Heat transfer": {"Heat source": f"{power}*y"}, "Porous medium": {},
                    "Species": {"Names": "A", "Diffusivity": 0.1}},
        "Materials": {"m": {"Density": model("ideal gas", Gas_constant=1), "Specific heat": 3.5,
                            "Conductivity": 1, "Viscosity": 0.1, "Permeability": 1, "Porosity": porosity,
                            "Matrix heat capacity": 2}},
        "Boundary conditions": {"no slip": {"Boundaries": "all"}},
        "Initial conditions": {"temperature": 1, "A": "1 + x*y"}, "Time": steps(generator, seed),
        "Postprocess": {"mass": integral("gas_density"), "A": integral("A"), "input": integral(f"{power}*y"),
                        "energy": integral(f"{porosity}*({gas}) + (1 - {porosity})*2*temperature")}
    }, ranks=1 + seed % 2)
    assert [change(result, "mass"), change(result, "A")] == approx([0, 0], abs=1e-9)
    assert change(result, "energy") == approx(result["input"], rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_a_species_is_kept_while_its_pores_close(run, seed):
    generator = random.Random(seed)
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "2, 2"}, "Physics": {"Species": {"Names": "A", "Diffusivity": 0.1}},
        "Materials": {"m": {"Porosity": f"0.9 - {generator.uniform(0.2, 0.8)}*t*x"}},
        "Initial conditions": {"A": "1 + y"}, "Time": steps(generator, seed),
        "Postprocess": {"A": integral("porosity*A"), "c": integral("A")}})
    assert change(result, "A") == approx(0, abs=1e-10) and change(result, "c") > 0.1


@pytest.mark.parametrize("seed", range(3))
def test_the_current_that_enters_leaves_and_its_power_becomes_heat(run, seed):
    generator = random.Random(seed)
    a, current = generator.uniform(0, 3), generator.uniform(1, 2)
    result = run({
        "Dimension": ["2", "axisymmetric"][seed % 2], "Mesh": {"Cells": "3, 3"},
        "Physics": {"Electric current": {}, "Heat transfer": {}, "Joule heating": {}},
        "Materials": {"m": {"Electric conductivity": f"1 + {a}*x*y + temperature", "Conductivity": 1}},
        "Boundary conditions": {"feed": on("top", "terminal", Current=current),
                                "earth": on("bottom", "electric potential"),
                                "cold": on("right", "temperature", Value=0)},
        "Postprocess": {"out": on("bottom", "outflux", Field="electric potential"),
                        "V": on("top", "mean", Expression="electric_potential"),
                        "heat": on("right", "heat flow")}}, ranks=1 + seed)
    assert result["out"] == approx(current, rel=1e-8)
    assert result["heat"] == approx(current * result["V"], rel=1e-6)


def stirred_melt(metre=1.0, second=1.0, kelvin=1.0, zero=0.0, angle=0.0):
    """A shear-thinning melt in a bed. The arguments are the sizes of the SI units in those of the case."""
    def turned(x, y):
        return f"{cos(angle)}*({x}) - ({sin(angle)})*({y}), {sin(angle)}*({x}) + ({cos(angle)})*({y})"

    def degrees(value):
        return zero + kelvin * value

    joule, theta = metre**2 / second**2, f"(temperature - ({zero}))/{kelvin}"
    return {
        "Dimension": 2, "Mesh": {"Cells": "3, 3", "Transform": turned(f"{metre}*x", f"{metre}*y")},
        "Physics": {"Incompressible flow": {"SUPG": "true"}, "Heat transfer": {"SUPG": "true"},
                    "Viscous heating": {}, "Porous medium": {},
                    "Buoyancy": {"Gravity": turned(0, -30 * metre / second**2),
                                 "Reference temperature": degrees(1)}},
        "Materials": {"m": {
            "Density": metre**-3, "Specific heat": f"{joule / kelvin}*(1 + ({theta})^2)", "Porosity": 0.6,
            "Conductivity": 0.1 * joule / (second * metre * kelvin), "Permeability": 0.1 * metre**2,
            "Thermal expansion": 1 / kelvin,
            "Viscosity": model("carreau", Zero_shear_viscosity=0.1 / (metre * second), Time_constant=second,
                               Index=0.6)}},
        "Boundary conditions": {"walls": on("all", "no slip"),
                                "hot": on("left", "temperature", Value=degrees(2)),
                                "cold": on("right", "temperature", Value=degrees(1))},
        "Initial conditions": {"temperature": degrees(1.5)}, "Time": {"End": second, "Step": second / 3},
        "Postprocess": {"T": model("mean", Expression=theta),
                        "u": model("mean", Expression=f"velocity_magnitude*{second / metre}"),
                        "stress": on("left", "mean", Expression=f"wall_shear_stress*{metre * second**2}"),
                        "heat": on("right", "heat flow", Scale=second * metre / joule)}}


IDLE_MODELS = [
    {"Physics": {"Stream function": {}, "Species": {"Names": "A", "Diffusivity": 1}},
     "Initial conditions": {"A": 1}},
    {"Physics": {"Phase change": {}},
     "Materials": {"m": {"Latent heat": 5, "Solidus": -2, "Liquidus": -1}}},
    {"Physics": {"Electric current": {}, "Joule heating": {}, "Lorentz force": {},
                 "Given mesh motion": {"Displacement": "0, 0"}},
     "Materials": {"m": {"Electric conductivity": 1}}}]


@pytest.mark.parametrize("seed", range(3))
def test_results_do_not_depend_on_units_rotation_or_an_idle_model(run, seed):
    generator = random.Random(seed)
    units = [10**generator.uniform(-3, 3) for _ in range(3)]
    cases = [stirred_melt(), stirred_melt(*units, zero=273 * units[2]),
             stirred_melt(angle=generator.uniform(0, 6)), merged(stirred_melt(), IDLE_MODELS[seed])]
    plain, *others = ([result[name] for name in ("T", "u", "stress", "heat")] for result in map(run, cases))
    assert plain[1] > 0.1
    for other in others:
        assert other == approx(plain, rel=1e-6)


def test_a_smooth_peak_at_the_zero_of_the_scale_is_not_skipped(run):
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "1, 1"}, "Physics": {"Heat transfer": {"Heat source": 394e3}},
        "Materials": {"ice": {"Density": 1, "Conductivity": 1,
                              "Specific heat": "2000 + 334e3*exp(-4*temperature^2)*2/sqrt(pi)"}},
        "Initial conditions": {"temperature": -10}, "Time": {"End": 1, "Step": 1},
        "Postprocess": {"T": integral("temperature")}})
    assert result["T"] == approx(20, rel=1e-7)


@pytest.mark.parametrize("split, scheme", [("true", "bdf2"), ("true", "trapezoid"), ("false", "trapezoid")])
def test_a_reaction_turns_its_energy_into_heat_whatever_the_specific_heat(run, split, scheme):
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "1, 1"},
        "Physics": {"Heat transfer": {}, "Species": {"Names": "A, B", "Diffusivity": 1}, "Phase change": {},
                    "Reaction": {"Equation": "A -> B", "Rate constant": 1, "Heat release": 9,
                                 "Split": split}},
        "Materials": {"m": {"Density": 1, "Conductivity": 1, "Specific heat": "1 + temperature",
                            "Latent heat": 2, "Solidus": 1, "Liquidus": 2}},
        "Initial conditions": {"temperature": 0, "A": 1, "B": 0},
        "Time": {"End": 3, "Step": 0.5, "Scheme": scheme},
        "Postprocess": {"energy": integral("temperature + temperature^2/2 + latent_enthalpy + 9*A"),
                        "B": integral("B")}})
    assert result["energy"] == approx(9, rel=1e-8) and result["B"] > 0.9
    assert ("steps are those of BDF2" in result.out) == (scheme == "trapezoid")


def test_the_specific_heat_may_follow_the_liquid_fraction(run):
    """1.25 + 2 + 2*2.75 J/m^3 lead to T = 4."""
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "1, 1"},
        "Physics": {"Heat transfer": {"Heat source": 8.75}, "Phase change": {}},
        "Materials": {"m": {"Density": 1, "Conductivity": 1, "Specific heat": "1 + liquid_fraction",
                            "Latent heat": 2, "Solidus": 1, "Liquidus": 1.5}},
        "Initial conditions": {"temperature": 0}, "Time": {"End": 1, "Step": 0.5},
        "Postprocess": {"T": integral("temperature")}})
    assert result["T"] == approx(4, rel=1e-8)
