"""Each viscosity and polymer law flows from rest through three shapes, with the default settings.

With -s the test prints the table of doc/solvers.md.
"""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import pytest
from pytest import approx

from harness import CASES, ROOT, Runner, merged, model, on


class Units(NamedTuple):
    length: float
    speed: float
    viscosity: float

    @property
    def time(self):
        return self.length / self.speed

    @property
    def stress(self):
        return self.viscosity / self.time


SCALED, MELT = Units(1, 1, 1), Units(5e-4, 0.04, 3e3)


def shape(name, units, is_coarse):
    """The narrowest half width, or the radius, and the mean speed there or far away, are the units."""
    mesh, speed, walls, mirror = {
        "channel": ({"Upper corner": f"{8 * units.length}, {units.length}",
                     "Cells": "3, 4" if is_coarse else "6, 8",
                     "Boundaries": {"inlet": "x < 1e-12", "outlet": f"x > {7.999 * units.length}"}},
                    1, "top", "bottom"),
        "contraction": ({"File": ROOT / "tests/fixtures/solving/step.geo", "Scale": units.length},
                        0.25, "wide, wall", "axis"),
        "cylinder": ({"File": CASES / "viscoelastic/confined-cylinder.geo", "Scale": units.length,
                      "Global refinements": 0 if is_coarse else 1,
                      "Curved boundaries": {
                          "cylinder": on("cylinder", "sphere", Center="0, 0")}},
                     1, "wall, cylinder", "centreline")}[name]
    return {"Dimension": 2, "Constants": {"n": 2} if is_coarse and name == "contraction" else None,
            "Mesh": mesh, "Physics": {"Incompressible flow": {"Inertia": "false"}},
            "Boundary conditions": {"in": on("inlet", "developed inflow", Mean_velocity=speed * units.speed),
                                    "walls": on(walls, "no slip"), "mirror": on(mirror, "symmetry"),
                                    "out": on("outlet", "outflow")},
            "Postprocess": {"drop": on("inlet", "mean", Expression="pressure", Scale=1 / units.stress)},
            "Output": {"Format": "none"}}


def viscous(law):
    return {"Materials": {"fluid": {"Viscosity": law}}}


def plateau(name, number, units):
    return viscous(model(name, Zero_shear_viscosity=units.viscosity, Time_constant=number * units.time,
                         Index=0.3))


def plastic(name, number, units, **entries):
    return viscous(model(name, Yield_stress=number * units.stress,
                         **(entries or {"Plastic_viscosity": units.viscosity})))


def electrorheological(number, units):
    """Half of the yield stress comes from a field along the flow."""
    return merged(plastic("electrorheological", number / 2, units, Plastic_viscosity=units.viscosity,
                          Field_coefficient=number / 2 * units.stress * (10 * units.length)**2), {
        "Physics": {"Electrostatics": {}}, "Materials": {"fluid": {"Relative permittivity": 2}},
        "Boundary conditions": {"anode": on("inlet", "electric potential", Value=1),
                                "cathode": on("outlet", "electric potential", Value=0)}})


def elastic(name, solvent, entries=lambda number, units: {}, memory=False):
    def material(number, units):
        mode = {"Viscosity": (1 - solvent) * units.viscosity, "Relaxation time": number * units.time}
        law = model(name) | ({"Memory": model("exponential memory") | mode} if memory else mode)
        return {"Physics": {"Viscoelasticity": {}}, "Materials": {"fluid": {
            "Viscosity": solvent * units.viscosity, "Polymer": law | entries(number, units)}}}
    return material


def thixotropic(name, number, units):
    """The number is that of the strain in the time of a recovery."""
    entries = {"moore": {"Zero shear viscosity": 30 * units.viscosity,
                         "Infinite shear viscosity": units.viscosity},
               "houska": {"Yield stress": units.stress, "Structural yield stress": 3 * units.stress,
                          "Consistency": units.viscosity, "Structural consistency": units.viscosity}}[name]
    return merged(viscous(model(name, Breakdown=0.3) | entries | {"Build-up": 1 / (number * units.time)}),
                  {"Physics": {"Thixotropy": {}}})


def branched(number, units):
    return {"Stretch time": number * units.time / 3, "Arms": 5}


def everywhere(*numbers):
    return {"channel": numbers, "contraction": numbers, "cylinder": numbers}


def white_metzner(number, units):
    thinning = plateau("carreau", 2 * number, units._replace(viscosity=8 / 9 * units.viscosity))
    return {"Viscosity": thinning["Materials"]["fluid"]["Viscosity"], "Relaxation time": None,
            "Modulus": 8 / 9 * units.stress / number}


# The Weissenberg numbers of the literature: for laws whose stress in extension has no bound, for
# those without a solvent or with another derivative too, and for those that bound it.
UNBOUNDED = {"channel": (0.5, 2, 10), "contraction": (0.3, 1, 2.5), "cylinder": (0.1, 0.4, 0.7)}
DELICATE = {"channel": (0.2, 1, 2), "contraction": (0.2, 0.6, 1.2), "cylinder": (0.1, 0.3, 0.6)}
BOUNDED = {"channel": (1, 5, 20), "contraction": (1, 5, 20), "cylinder": (0.5, 2, 5)}
BINGHAM_NUMBERS = everywhere(0.5, 5, 50)

LAWS = {
    "power law": (everywhere(0.2, 0.5, 1.8), lambda n, units: viscous(
        model("power law", Consistency=units.stress * units.time**n, Index=n))),
    "carreau": (everywhere(1, 30, 1000), lambda number, units: plateau("carreau", number, units)),
    "cross": (everywhere(1, 30, 1000), lambda number, units: plateau("cross", number, units)),
    "bingham": (BINGHAM_NUMBERS, lambda number, units: plastic("bingham", number, units)),
    "casson": (BINGHAM_NUMBERS, lambda number, units: plastic("casson", number, units)),
    "herschel bulkley": (BINGHAM_NUMBERS, lambda number, units: plastic(
        "herschel bulkley", number, units, Consistency=units.stress * units.time**0.4, Index=0.4)),
    "electrorheological": (BINGHAM_NUMBERS, electrorheological),
    "moore": (everywhere(0.3, 3, 30), lambda number, units: thixotropic("moore", number, units)),
    "houska": (everywhere(0.3, 3, 30), lambda number, units: thixotropic("houska", number, units)),
    "oldroyd b": (UNBOUNDED, elastic("oldroyd b", 0.59)),
    "oldroyd a": (DELICATE, elastic("oldroyd a", 0.59)),
    "maxwell": (DELICATE, elastic("maxwell", 0)),
    "johnson segalman": (DELICATE, elastic("johnson segalman", 0.2, lambda *_: {"Slip": 0.1})),
    "white metzner": (UNBOUNDED, elastic("white metzner", 1 / 9, white_metzner)),
    "giesekus": (BOUNDED, elastic("giesekus", 1 / 9, lambda *_: {"Mobility": 0.2})),
    "ptt": (BOUNDED, elastic("ptt", 1 / 9, lambda *_: {"Extensibility": 0.25})),
    "ptt, exponential": (BOUNDED, elastic(
        "ptt", 1 / 9, lambda *_: {"Extensibility": 0.1, "Form": "exponential"})),
    "fene p": (BOUNDED, elastic("fene p", 0.5, lambda *_: {"Maximum stretch squared": 50})),
    "fene cr": (BOUNDED, elastic("fene cr", 0.59, lambda *_: {"Maximum stretch squared": 25})),
    "pom pom": (BOUNDED, elastic("pom pom", 1 / 9, branched)),
    "xpp": (BOUNDED, elastic("xpp", 1 / 9, lambda *size: branched(*size) | {"Mobility": 0.06})),
    "rolie poly": (BOUNDED, elastic("rolie poly", 1 / 9, lambda number, units: {
        "Rouse time": number * units.time / 30})),
    "general oldroyd": (DELICATE, elastic("general oldroyd", 0, lambda number, units: {
        "Retardation time": 0.5 * number * units.time, "Trace time": 0.1 * number * units.time,
        "Stress coupling time": number * units.time, "Rate coupling time": number * units.time})),
    "saramito": (DELICATE, elastic("saramito", 0.5, lambda _, units: {"Yield stress": units.stress})),
    "lodge": (DELICATE, elastic("lodge", 0.59, memory=True)),
    "k-bkz": (UNBOUNDED, elastic("k-bkz", 1 / 9, lambda *_: {"Damping": model("psm", Alpha=14)}, True)),
}

# Each has a field for each of some dozens of ages, and so gets a coarser mesh.
INTEGRAL_LAWS = ("lodge", "k-bkz")


def pressure_drop(folder, law, name, number, units):
    """None if the solver gives up, and NaN if the run says that the flow has many solutions."""
    folder.mkdir()
    case = merged(shape(name, units, law in INTEGRAL_LAWS), LAWS[law][1](number, units))
    result = Runner(folder)(case, status=(0, 3))
    if "Error" in result.err:
        return None
    return math.nan if "Shear bands can form" in result.err + result.out else result["drop"]


@pytest.mark.parametrize("number, bands", [(0.3, False), (30, True)])
def test_a_flow_curve_that_falls_gets_a_warning(tmp_path, number, bands):
    """At rest the slope of this Houska curve is  2 - 0.9 number."""
    assert math.isnan(pressure_drop(tmp_path / "run", "houska", "channel", number, SCALED)) == bands


@pytest.mark.parametrize("law", ["herschel bulkley", "giesekus",
                                 pytest.param("saramito", marks=pytest.mark.full)])
def test_the_hardest_channel_of_a_law_gives_one_answer_in_all_units(tmp_path, law):
    drops = [pressure_drop(tmp_path / str(index), law, "channel", LAWS[law][0]["channel"][-1], units)
             for index, units in enumerate((SCALED, MELT))]
    assert drops[0] > 0 and drops[1] == approx(drops[0], rel=1e-5)


@pytest.mark.full
def test_nineteen_in_twenty_flows_converge_from_rest(tmp_path):
    flows = [(law, name, number, units) for law, (ranges, _) in LAWS.items() for name in ranges
             for number, units in itertools.product(ranges[name], (SCALED, MELT))]
    with ThreadPoolExecutor(2) as pool:
        drops = dict(zip(flows, pool.map(
            lambda index, flow: pressure_drop(tmp_path / str(index), *flow), itertools.count(), flows)))

    def cell(law, name, number):
        failures = sum(drops[law, name, number, units] is None for units in (SCALED, MELT))
        return f"{number:g}" + ("", " (fails in one)", " (fails)")[failures]

    for law, (ranges, _) in LAWS.items():
        cells = (", ".join(cell(law, name, number) for number in ranges[name]) for name in ranges)
        print(f"| `{law}` | {' | '.join(cells)} |")
    converged = sum(drop is not None for drop in drops.values())
    print(f"{converged} of {len(drops)} converge.")
    assert converged >= 0.95 * len(drops)
    pairs = {flow[:3]: (drop, drops[(*flow[:3], MELT)]) for flow, drop in drops.items() if flow[3] == SCALED}
    assert not {flow: pair for flow, pair in pairs.items()
                if None not in pair and not math.isnan(sum(pair)) and pair[1] != approx(pair[0], rel=1e-4)}
