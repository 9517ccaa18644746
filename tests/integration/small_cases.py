"""Cases on the unit square or cube that the tests start from."""

from harness import merged, model, on


def conduction(changes=None, dim=2):
    """T = x."""
    return merged({
        "Dimension": dim,
        "Mesh": {"Cells": ", ".join(["4"] * dim)},
        "Physics": {"Heat transfer": {}},
        "Materials": {"solid": {"Conductivity": 1}},
        "Boundary conditions": {
            "cold": on("left", "temperature", Value=0),
            "hot": on("right", "temperature", Value=1),
        },
    }, changes or {})


def channel(changes=None, dim=2):
    """Flow between walls at y = 0 and y = 1, whose ends still need conditions."""
    return merged({
        "Dimension": dim,
        "Mesh": {"Cells": ", ".join(["3"] * dim)},
        "Physics": {"Incompressible flow": {}},
        "Materials": {"fluid": {"Viscosity": 0.5, "Density": 2}},
        "Boundary conditions": {"walls": on("bottom, top", "no slip")},
    }, changes or {})


def pipe(changes=None):
    """Flow in a pipe of unit radius and length, whose ends still need conditions."""
    return merged(channel({"Dimension": "axisymmetric",
                           "Boundary conditions": {"walls": {"Boundaries": "right"}}}), changes or {})


def fine_at_first():
    """A mesh that is refined twice at the start, and loses both refinements during the first steps."""
    return {"Adaptivity": {"Interval": 1, "Tolerance": 1e-3, "Maximum refinements": 2, "Refine fraction": 1,
                           "Indicators": {"expression": {"Expression": "t < 1e-9"}}}}


def everything(dimension, dim, changes):
    """Most models of heat and flow in one small box, whose upper part is solid."""
    return merged({
        "Dimension": dimension,
        "Mesh": {"Cells": ", ".join("342"[:dim]), "Regions": {"fluid": "y < 0.75", "lid": "y > 0.75",
                                                              "bed": "y < 0.25"}},
        "Physics": {"Low mach flow": {"Regions": "fluid", "Closed": "true", "Thermodynamic pressure": 1,
                                      "Gravity": "0, -50" + ", 0" * (dim - 2)},
                    "Heat transfer": {}, "Porous medium": {"Regions": "bed", "Forchheimer coefficient": 0.5},
                    "Phase change": {"Regions": "lid"}, "Contact resistance": {"Around": "lid",
                                                                               "Resistance": "0.5 + x"},
                    "Mixing length": {}, "Species": {"Regions": "fluid", "Names": "A, B", "Diffusivity": 0.3,
                                                     "SUPG": "true"},
                    "Reaction": {"Equation": "2 A -> B", "Rate constant": 3, "Activation energy": 8,
                                 "Heat release": 0.5}},
        "Materials": {"lid": {"Regions": "lid", "Density": 2, "Specific heat": 1, "Conductivity": 2,
                              "Latent heat": 1, "Solidus": 0.9, "Liquidus": 1.2},
                      "gas": {"Regions": "fluid", "Density": model("ideal gas", Gas_constant=1),
                              "Viscosity": model("carreau", Zero_shear_viscosity=0.2, Time_constant=1,
                                                 Index=0.7),
                              "Specific heat": 3,
                              "Conductivity": model("sutherland", Reference_value=1, Reference_temperature=1,
                                                    Sutherland_temperature=0.4),
                              "Permeability": 0.05, "Porosity": 0.8, "Emissivity": "0.5/temperature"}},
        "Boundary conditions": {"no slip": {"Boundaries": "all"}, "hot": on("right", "heat flux", Value=1),
                                "tank": on("top", "bulk node", Coefficient=2, Heat_capacity=1),
                                "enclosure": {"Boundaries": "all", "Medium": "fluid",
                                              "Stefan-Boltzmann constant": 0.3, "Rays": 256},
                                "feed": on("bottom", "fixed value", Field="A",
                                           Value=1), "loss": on("bottom", "influx", Field="B", Value="-B^2")},
        "Initial conditions": {"temperature": 1, "A": 1, "B": 0, "tank temperature": 1},
        "Time": {"End": 0.2, "Step": 0.05},
        "Postprocess": {"P": model("mean", Expression="thermodynamic_pressure"),
                        "B": model("mean", Expression="B"),
                        "u": model("maximum", Expression="velocity_magnitude"),
                        "melt": model("mean", Expression="liquid_fraction")}}, changes)


def solid(changes=None, dim=2):
    """An unloaded block between mirror planes."""
    return merged({
        "Dimension": dim,
        "Mesh": {"Cells": ", ".join("221"[:dim])},
        "Physics": {"Elasticity": {}},
        "Materials": {"solid": {"Elasticity": model("hooke", Young_modulus=10, Poisson_ratio=0.3)}},
        "Boundary conditions": {"symmetry": {"Boundaries": ", ".join(["left", "bottom", "back"][:dim])}},
    }, changes or {})


def free_surface(changes=None, dim=2):
    """A pool of creeping liquid, whose top is free."""
    return merged({
        "Dimension": dim,
        "Mesh": {"Cells": ", ".join("441"[:dim])},
        "Physics": {"Incompressible flow": {"Inertia": "false"}, "Mesh smoothing": {}},
        "Materials": {"liquid": {"Viscosity": 1}},
        "Boundary conditions": {"free surface": {"Boundaries": "top", "Surface tension": 1}},
    }, changes or {})


def lid(changes, dim=2):
    return channel(merged({
        "Mesh": {"Cells": ", ".join(["4"] * dim), "Global refinements": 1},
        "Boundary conditions": {"walls": {"Boundaries": "all"},
                                "lid": on("top", "velocity", Value="4*x*(1 - x)" + ", 0" * (dim - 1))},
        "Postprocess": {"u": model("integral", Expression="velocity_x^2")}}, changes), dim)
