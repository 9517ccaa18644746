"""Plugins that are built outside the kernel, and the check of their derivatives."""

import re
from math import cosh, exp, tanh

import pytest
from pytest import approx

from harness import ROOT, at, error, merged, model, on
from small_cases import channel, conduction, everything, free_surface, solid


def library(name):
    return {"Additional shared libraries": ROOT / "tests/plugins" / f"{name}.cc"}


def test_a_viscosity_law(run):
    """With T = y the shear rate of Couette flow grows as exp(2 y)."""
    result = run(channel(library("reynolds_viscosity") | {
        "Discretization": {"Degree": 6},
        "Physics": {"Heat transfer": {}},
        "Materials": {"fluid": {"Conductivity": 1, "Specific heat": 1, "Viscosity": model(
            "reynolds", Reference_viscosity=3, Sensitivity=2)}},
        "Boundary conditions": {"walls": {"Boundaries": "bottom"}, "lid": on("top", "velocity", Value="1, 0"),
                                "ends": on("left, right", "periodic"),
                                "heated": on("bottom, top", "temperature", Value="y")},
        "Postprocess": {"u": error("velocity", "(exp(2*y) - 1)/(exp(2) - 1), 0"),
                        "drag": on("bottom", "force", Direction="1, 0")}}), ranks=2)
    assert result["u"] < 1e-8
    assert result["drag"] == approx(3 * 2 / (exp(2) - 1), rel=1e-9)


def test_a_new_equation(run):
    result = run(library("solute") | {
        "Dimension": 3, "Mesh": {"Cells": "4, 1, 1"}, "Discretization": {"Degree": 5},
        "Physics": {"Solute": {"Decay rate": 8}},
        "Materials": {"gel": {"Diffusivity": 2}},
        "Boundary conditions": {"concentration": {"Boundaries": "left", "Value": 1}},
        "Postprocess": {"far": at("1, 0, 0", "concentration"),
                        "mean": model("mean", Expression="concentration")}})
    assert [result["far"], result["mean"]] == approx([1 / cosh(2), tanh(2) / 2], rel=1e-9)
    assert "Decay rate" in run(run.folder / "case.prm", "--describe", "solute").out


def electromagnetic_cases(dimension, dim):
    vector, source = ", ".join(["1 + y"] * dim), "y" if dim == 2 else "y, 1, 0"
    iron = {"Conductivity": 1, "Electric conductivity": "1 + temperature", "Viscosity": 1,
            "Density": 1, "Specific heat": 1,
            "Cold": model("frohlich", Initial_permeability=9, Saturation=1),
            "Relative permeability": model("curie", Below="cold", Above=1, Curie_temperature=0, Width=1)}
    base = {"Dimension": dimension, "Materials": {"iron": iron},
            "Mesh": {"Transform": "1 + x, y" + ", z" * (dim - 2)},
            "Physics": {"Heat transfer": {}, "Joule heating": {}}}
    for frequency in (0, 1):
        yield merged(base, {
            "Physics": {"Magnetic field": {"Frequency": frequency},
                        "Given current": {"Current density": source},
                        "Coil": {"Voltage": 1, "Resistance": 1, "Cross section": 1, "Direction": source},
                        "Conductor": {"Velocity": vector, "Current": 1 if dim == 2 else None},
                        "Permanent magnet": None if frequency else {"Remanence": vector}},
            "Boundary conditions": {"magnetic field": {"Boundaries": "all", "Value": vector},
                                    "magnetic flux": {"Boundaries": "top"}}})
    yield merged(base, {
        "Materials": {"iron": {"Cold": None, "Relative permeability": None}},
        "Physics": {"Incompressible flow": {"Inertia": "false"}, "Lorentz force": {},
                    "Electric current": {"Applied flux density": "1, 2, 3"},
                    "Self field": {} if dim == 2 else None},
        "Boundary conditions": {"slip": {"Boundaries": "all"}, "electric potential": {"Boundaries": "top"},
                                "terminal": {"Boundaries": "bottom", "Current": 1},
                                "electric flux": {"Boundaries": "right", "Value": "temperature"}}})
    yield solid({"Dimension": dimension,
                 "Physics": {"Electrostatics": {}, "Electric force": {},
                             "Piezoelectricity": {"Poling": vector, "d33": 1, "d31": 2, "d15": 3}},
                 "Materials": {"solid": {"Relative permittivity": 1e11,
                                         "Charge density": "electric_field"}}}, dim)


def inelastic_cases(dimension, dim):
    place, vector = ", ".join(["0.3"] * dim), ", ".join(["t + 0.1"] * dim)
    metal = {"Conductivity": 1, "Density": "2 - temperature/9", "Specific heat": 1, "Viscosity": 0,
             "Relative permittivity": 1e11, "Relative permeability": 1e6,
             "Elasticity": {"Model": "hencky", "Young modulus": "10 + temperature"},
             "Plasticity": model("von mises", Yield_stress="(1 + plastic_strain)/(9 + temperature)"),
             "Creep": model("norton", Rate="temperature/9", Reference_stress=1, Exponent=2)}
    base = solid({"Dimension": dimension, "Mesh": {"Cells": ", ".join("211"[:dim])},
                  "Time": {"End": 1, "Step": 1},
                  "Physics": {"Heat transfer": {}, "Plastic heating": {}}, "Materials": {"solid": metal},
                  "Initial conditions": {"temperature": 1}}, dim)
    strain = {"Longitudinal": 0.1, "Transverse": "temperature/9"}
    yield merged(base, {
        "Physics": {"Gas release": {"Node": "gas"}, "Element death": {"Quantity": 0, "Above": 1},
                    "Point source": {"Field": "temperature", "Point": place, "Value": "temperature^2"},
                    "Point load": {"Point": place, "Force": vector.replace("t", "temperature")},
                    "Electrostatics": {}, "Magnetic field": {}, "Electrostriction": strain,
                    "Magnetostriction": strain},
        "Initial conditions": {"gas temperature": 2},
        "Boundary conditions": {
            "gas": on("right", "gas node", Gas_constant=1, Specific_heat=3, Mass=1, Volume=2, Coefficient=1,
                      Mass_source="gas_pressure"),
            "ball": on("top", "rigid contact", Shape="x^2/9 + (y - 1.9)^2 - 1", Friction="temperature/9",
                       Velocity=vector, Conductance="ball_pressure", Temperature=2),
            "normal flux density": {"Boundaries": "all", "Value": "x"},
            "surface current": {"Boundaries": "top", "Value": "temperature" + ", 0, 1" * (dim - 2)},
            "maxwell stress": {"Boundaries": "right", "Stress": "jump"}}})
    yield merged(base, {"Physics": {"Elasticity": None, "Incompressible flow": {}, "Elastoplasticity": {}},
                        "Boundary conditions": {"symmetry": {"Boundaries": "all"}}})


def others(dimension, dim):
    """Small cases with the plugins that do not fit into one."""
    for name in (None, "spalart allmaras", "k omega sst"):
        changes = {} if name is None else {
            "Physics": {"Mixing length": None, name: {"SUPG": "true"}},
            "Boundary conditions": {"eddies": on("bottom", "turbulent inflow", Fluctuation=0.1,
                                                 Length_scale=1)}}
        yield merged(everything(dimension, dim, changes), {"Mesh": {"Cells": ", ".join("141"[:dim])}})
    options = {"Plane": "stress"} if dimension == 2 else {"Element": "displacement pressure"}
    yield solid({
        "Dimension": dimension,
        "Physics": {"Elasticity": options, "Heat transfer": {"Element": "primal mixed"},
                    "Thermal strain": {"Reference temperature": 0},
                    "fin": model("rod", From="a", To="b", Length=1, Area=1, Conductivity=1)},
        "Materials": {"solid": {"Conductivity": "1 + temperature", "Linear expansion": "1, 2, 3",
                                "Elasticity": {"Model": "neo hookean", "Young modulus": "2 + temperature"}}},
        "Boundary conditions": {"displacement": {"Boundaries": "top"},
                                "follower pressure": {"Boundaries": "right", "Value": 1},
                                "springs": {"Boundaries": "right", "Normal stiffness": "1 + displacement_x"},
                                "network tie": {"Boundaries": "top", "Node": "a"}}}, dim)
    vector = ", ".join(["x*t"] * dim)
    yield free_surface({
        "Dimension": dimension, "Time": {"End": 1, "Step": 1},
        "Mesh": {"Cells": ", ".join("231"[:dim]), "Regions": {"bed": "y < 0.3", "pool": "y > 0.3"}},
        "Physics": {"Incompressible flow": {"Regions": "pool", "Inertia": "true", "SUPG": "true"},
                    "Mesh smoothing": {"Regions": "pool", "Method": "pseudo solid"},
                    "Elasticity": {"Regions": "bed"}, "Heat transfer": {"Heat source": "x*y"},
                    "age": model("material state", Rate="shear_rate*y")},
        "Materials": {"liquid": {"Density": 2, "Specific heat": 1, "Conductivity": "1 + x",
                                 "Elasticity": model("hooke", Young_modulus=1, Poisson_ratio=0)}},
        "Initial conditions": {"temperature": 1, "age": 0},
        "Boundary conditions": {"slip": {"Boundaries": "all"}, "free surface": None,
                                "fluid solid interface": {"Boundaries": "all"},
                                "skin": on("top", "free surface", Surface_tension="2 + temperature*normal_y"),
                                "wall": on("right", "wetting", Surface_tension=1, Contact_angle=30,
                                           Friction=1),
                                "mesh slip": {"Boundaries": "top"},
                                "mesh displacement": {"Boundaries": "left", "Value": vector}}}, dim)
    yield conduction({
        "Dimension": dimension, "Mesh": {"Cells": ", ".join("211"[:dim])}, "Time": {"End": 1, "Step": 1},
        "Physics": {"Mesh smoothing": {}}, "Initial conditions": {"temperature": "x"},
        "Materials": {"solid": {"Density": "1 + temperature", "Specific heat": 1}},
        "Boundary conditions": {"hot": None, "front": on(
            "right", "melting front", Solid="all", Melting_temperature="1 + y", Latent_heat=2)}}, dim)
    paste = model("moore", Zero_shear_viscosity=5, Infinite_shear_viscosity=1, Breakdown=2) | {"Build-up": 1}
    yield channel({
        "Dimension": dimension, "Mesh": {"Cells": ", ".join("121"[:dim])},
        "Physics": {"Thixotropy": {},
                    "Periodic drive": {"Direction": ", ".join("010"[:dim]), "Mean velocity": 1}},
        "Materials": {"fluid": {"Viscosity": paste}},
        "Boundary conditions": {"walls": on("all", "wall slip", Law=model("navier", Slip_coefficient=0.2)),
                                "ends": on("bottom, top", "periodic")}}, dim)
    yield from electromagnetic_cases(dimension, dim)
    yield from inelastic_cases(dimension, dim)
    yield merged(everything(dimension, dim, {"Physics": {"Low mach flow": {"Model": "compressible flow"}}}),
                 {"Mesh": {"Cells": ", ".join("141"[:dim])}})
    yield {"Dimension": dimension,
           "Physics": {"Given flow": {"Velocity": vector}, "Given mesh motion": {"Displacement": vector}}}


@pytest.mark.parametrize("dimension, dim", [(2, 2), ("axisymmetric", 2), (3, 3)])
def test_the_jacobian_of_every_built_in_plugin_matches_finite_differences(run, dimension, dim):
    vector = "1 + temperature, velocity_x*velocity_y" + ", pressure" * (dim - 2)
    conditions = [
        on("bottom", "no slip"), on("right", "velocity", Value="y" + ", free" * (dim - 1)),
        on("top", "slip"), on("top", "symmetry"), on("top", "traction", Value=vector),
        on("top", "outflow"), on("left", "pressure", Value="velocity_y^2"),
        on("left", "developed inflow", Flow_rate=2), on("bottom", "polymer stress", xx="1 + x", xy=0.2),
        on("left", "temperature", Value="1 + y"), on("top", "heat flux", Value="sin(temperature)"),
        on("right", "convection", Coefficient="velocity_magnitude", Ambient_temperature=2),
        on("right", "radiation", Emissivity="temperature/9", Ambient_temperature=2)]
    physics = [model("incompressible flow", Body_force=vector, SUPG="true", Grad_div=2,
                     Form="conservative", Pressure="consistent penalty", Penalty=3),
               model("heat transfer", Heat_source="grad_temperature_x^2", SUPG="true"),
               model("buoyancy", Gravity=vector, Reference_temperature=1), model("viscous heating"),
               model("viscoelasticity")]
    physics += [model("stream function"), model("heat function")] if dim != 3 else []
    case = {
        "Dimension": dimension,
        "Mesh": {"Cells": "2, 2" + ", 1" * (dim - 2), "Transform": "1 + x + y^2/5, y" + ", z" * (dim - 2)},
        "Physics": {item["Model"]: item for item in physics},
        "Materials": {"fluid": {"Viscosity": "exp(-temperature)*(1 + shear_rate^2)^0.25",
                                "Density": "2 + pressure", "Specific heat": "temperature",
                                "Conductivity": "viscosity", "Thermal expansion": "1/temperature",
                                "Polymer": model("giesekus", Viscosity=1, Relaxation_time=0.3,
                                                 Mobility="temperature/9", Shift_factor="temperature")}},
        "Boundary conditions": {item["Model"]: item for item in conditions}}
    if dim == 3:
        case = merged(case, {"Boundary conditions": {"periodic": {"Boundaries": "back, front"}}})
    checked = set(re.findall(r"/(.*?)  +\S+  ok", run(case, "--check-jacobian", ranks=dim - 1).out))
    assert checked == set(case["Physics"]) | set(case["Boundary conditions"])

    for case in others(dimension, dim):
        passed = re.findall(r"/(.*?)  +\S+  ok", run(case, "--check-jacobian").out)
        instances = case["Physics"] | case.get("Boundary conditions", {})
        checked |= {instances[name].get("Model", name.lower()) for name in passed if name in instances}

    listing = run.program("--list").stdout
    checked |= set(re.findall(r"^  (.*?)  .* of a thermal network", listing, re.M))  # These have no terms.
    checked |= {"mesh tie", "linear constraint", "contact"}  # test_contact.py counts its iterations.
    for kind in ("physics", "boundary condition"):
        names = re.findall(r"^  (.*?)  ", re.search(f"^{kind}\n((  .*\n)*)", listing, re.M)[1], re.M)
        assert names and set(names) <= checked | {"periodic", "stream function", "heat function"} | (
            {"self field"} if dim == 3 else set())


def test_the_check_catches_a_wrong_derivative(run):
    case = conduction(library("faulty") | {
        "Materials": {"solid": {"Conductivity": model("wrong slope")}}})
    log = run(case, "--check-jacobian", status=1).out
    assert re.search("Materials/solid/Conductivity .* WRONG .* with respect to temperature", log)


def test_an_error_on_one_rank_ends_all_with_one_message(run):
    result = run(conduction(library("faulty") | {"Physics": {"thrower": {}}}), ranks=3, status=3)
    assert result.err.count("The table ends at 0.8.") == 1
