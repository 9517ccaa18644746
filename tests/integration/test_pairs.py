"""Each pair of physics models on the same cells is refused as the manual says, or solves its equations.

The cases are plane and transient, with each model's default elements and forms, and one law of each kind.
Not covered: harmonic fields, the convection of a material state that varies in space, a mesh motion that
is not affine, and the walls of the turbulence models.
"""

import itertools
import random
import re

import pytest

from harness import ROOT, on
from pair_models import FLOWS, ORDER, TURBULENCE, Manufactured

TOLERANCE = 1e-7

WITHOUT_CELLS = ["conical shell", "cylindrical shell", "flow passage", "hollow cylinder", "hollow sphere",
                 "linear constraint", "network node", "rod", "slab", "spherical shell"]

HEAT, SOLID, MAGNET = ("heat transfer",), ("elasticity",), ("magnetic field",)
CURRENTS = ("electric current", "given current", "coil", "conductor")

# A model needs one of each group. If the pair brings none, it gets the first that is not refused.
NEEDS = {
    **dict.fromkeys([*TURBULENCE, "porous medium", "viscoelasticity", "material state", "stream function",
                     "thixotropy", "periodic drive", "elastoplasticity"],
                    [FLOWS]),
    **dict.fromkeys(["contact resistance", "phase change", "heat function", "point source", "gas release"],
                    [HEAT]),
    **dict.fromkeys(["permanent magnet", "given current", "coil", "conductor"], [MAGNET]),
    "buoyancy": [FLOWS, HEAT],
    "viscous heating": [FLOWS, HEAT],
    "reaction": [("species",)],
    "self field": [("electric current",)],
    "joule heating": [HEAT, CURRENTS],
    "lorentz force": [FLOWS + SOLID, CURRENTS],
    "electric force": [FLOWS + SOLID, ("electrostatics", "electric current")],
    "thermal strain": [SOLID, HEAT],
    "piezoelectricity": [SOLID, ("electrostatics",)],
    "electrostriction": [SOLID, ("electrostatics",)],
    "magnetostriction": [SOLID, MAGNET],
    "plastic heating": [HEAT, SOLID + ("elastoplasticity",)],
    "point load": [FLOWS + SOLID],
}

# These change the terms of many others, so they go through all their triples too.
ENTANGLED = ["given mesh motion", "low mach flow", "given flow", "porous medium", "viscoelasticity",
             "spalart allmaras", "phase change", "viscous heating", "reaction", "heat function"]


def read_exclusions():
    table = (ROOT / "doc/models.md").read_text().split("## Features that exclude each other")[1]
    rows = re.findall(r"^\| (.+?) \| (.+?) \| (.+?) \|$", table, re.MULTILINE)
    return {(first, second): why for first, second, why in rows}


TABLE = read_exclusions()


def refusals(models):
    return [why for pair, why in TABLE.items() if set(pair) <= set(models)]


def completed(*models):
    for model in models:
        for group in NEEDS.get(model, []):
            if not set(group) & set(models):
                choices = [completed(*models, other) for other in group]
                return next((choice for choice in choices if not refusals(choice)), choices[0])
    return tuple(sorted(models, key=ORDER.index))


PAIRS = {pair: completed(*pair) for pair in itertools.combinations(ORDER, 2)}
TRIPLES = [completed(*triple) for triple in itertools.combinations(ENTANGLED, 3)]
SETS = list(dict.fromkeys([*PAIRS.values(), *TRIPLES]))
SAMPLE = random.Random(1).sample(SETS, 30)


def parameter(models):
    marks = [] if models in SAMPLE else [pytest.mark.full]
    return pytest.param(models, marks=marks, id="+".join(models).replace(" ", "_"))


def errors(run, models, without=None):
    case = Manufactured(models).tree(without)
    last = run(case).rows[-1]
    return {column: last[column] for column in case["Postprocess"]}


def test_no_model_is_forgotten(run):
    listing = re.search(r"^physics\n((?:  .*\n)+)", run.program("--list").stdout, re.MULTILINE)[1]
    names = [re.match(r"  (.+?) +[A-Z]", line)[1] for line in listing.splitlines()]
    assert sorted(names) == sorted(ORDER + WITHOUT_CELLS)


@pytest.mark.parametrize("models", map(parameter, SETS))
def test_pair(run, models):
    if refusals(models):
        message = " ".join(run(Manufactured(models).tree(), status=2).err.split())
        assert any(why in message for why in refusals(models)), message
    else:
        found = errors(run, models)
        assert all(size < TOLERANCE for size in found.values()), found


@pytest.mark.parametrize("pair, term", [
    (("buoyancy", "mesh smoothing"), "buoyancy"),
    (("viscous heating", "viscoelasticity"), "viscous heating"),
    (("piezoelectricity", "thermal strain"), "polarization"),
    (("lorentz force", "self field"), "lorentz force")])
def test_a_dropped_term_is_noticed(run, pair, term):
    assert max(errors(run, completed(*pair), without=term).values()) > 1000 * TOLERANCE


@pytest.mark.full
@pytest.mark.parametrize("model", ORDER)
def test_each_term_matters(run, model):
    case = Manufactured(completed(model))
    for term in dict.fromkeys(label for label, _, f0, f1 in case.terms if any(f0 + f1)):
        assert max(errors(run, case.models, without=term).values()) > 100 * TOLERANCE, term


@pytest.mark.full
@pytest.mark.parametrize("model", [name for name in ORDER if (name, "a second one") in TABLE])
def test_a_second_instance_is_refused(run, model):
    case = Manufactured(completed(model)).tree()
    case["Physics"]["again"] = case["Physics"][model] | {"Model": model}
    assert TABLE[model, "a second one"] in " ".join(run(case, status=2).err.split())


def test_piezoelectricity_needs_electrostatics(run):
    case = Manufactured(("electric current", "elasticity")).tree()
    case["Physics"]["piezoelectricity"] = {"Poling": "1, 0", "d33": 0.01}
    run(case, status=2)


def test_heat_function_takes_a_rough_conductivity(run):
    run({"Dimension": 2, "Mesh": {"Cells": "2, 2"}, "Physics": {"Heat transfer": {}, "Heat function": {}},
         "Materials": {"two": {"Conductivity": "x + y < 0.8 ? 1 : 10"}},
         "Boundary conditions": {"cold": on("left", "temperature", Value=0),
                                 "hot": on("right", "temperature", Value=1)}})
