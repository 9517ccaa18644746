"""Cases on the unit square or cube that the tests start from."""

from harness import merged, on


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
