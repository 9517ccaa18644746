"""Each shipped case misses its own checks when what it is about is switched off."""

import pytest

from harness import CASES

WALLS = "Boundary conditions/"
NO_BUOYANCY = {"Physics/Buoyancy/Gravity": "0, 0"}
NO_INERTIA = {"Physics/Incompressible flow/Inertia": "false"}
NO_SOURCE = {"Physics/Heat transfer/Heat source": 0}
NO_YIELD_STRESS = {"Materials/paste/Viscosity/Yield stress": 0}
NO_MEMORY = {"Materials/solution/Polymer/Relaxation time": 1e-4}
NO_MELT_MEMORY = {"Materials/melt/Polymer/Relaxation time": 1e-4}
NO_FIELD = {"Physics/Electric current/Applied flux density": "0, 0, 0"}
NO_IRON = {"Materials/iron/Relative permeability": 1}
NO_RADIATION = {WALLS + "enclosure/Emissivity": 1e-6}
NO_ROTATION = {"Physics/Given flow/Velocity": "0, 0"}
NO_WEDGE = {"Mesh/Transform": "L*x, h*y"}
NO_EDDIES = {"Physics/Turbulence/Model": "mixing length", "Physics/Turbulence/Longest length": 1e-9}
NO_GRAVITY = {"Physics/Low mach flow/Gravity": "0, 0"}
NO_LORENTZ_FORCE = {"Materials/alloy/Relative permeability": 1e-9}
UNIFORM_TUBE = {WALLS + "hot/Value": 1}
COARSER = {"Mesh/Global refinements": 1}
NO_HARDENING = {"Materials/steel/Plasticity/Hardening modulus": 0}
NO_YIELDING = {"Materials/steel/Plasticity/Yield stress": 1e12}
NEWTONIAN = {"Materials/fluid/Viscosity/Index": 1}

# The overrides of each case, or a list of them. They leave alone the constants that a check is computed from.
SWITCHED_OFF = {
    "analysis/bratu": {"Physics/Heat transfer/Heat source": "lambda"},
    "analysis/carreau-fit": {"Materials/melt/Viscosity/Index": 1},
    # There is no onset to find, so the growth rate is taken where it should be.
    "analysis/rayleigh-benard": NO_BUOYANCY | {"Stability/Find onset": "false", "Ra": 1707.762},
    "analysis/cylinder-wake": {"Stability/Find onset": "false", "Re": 46.7, "Materials/fluid/Density": 1e-3},
    "conduction/convecting-plate": {WALLS + "convection/Coefficient": 0},
    "conduction/convective-square": {WALLS + "air/Coefficient": 0},
    "conduction/cooling-fin": {WALLS + "convection/Coefficient": 0},
    "conduction/fichera-corner": NO_SOURCE,
    "conduction/heated-block": NO_SOURCE,
    "conduction/l-shape": {"Adaptivity/Cycles": 1},
    "conduction/moving-source": NO_SOURCE,
    "conduction/radiating-bar": {WALLS + "radiation/Emissivity": 0},
    "conduction/tabulated-wall": {"Materials/wall/Conductivity": "k_wall(450)"},
    "conduction/tied-blocks": {"Materials/second/Conductivity": 1},
    "conduction/transient-bar": {"Materials/steel/Specific heat": 1e-3},
    "convection/conjugate-cavity": [NO_BUOYANCY, {"Materials/brick/Conductivity": 1e4}],
    "convection/graetz-tube": {WALLS + "no slip/Model": "slip"},
    "convection/heated-cavity": NO_BUOYANCY,
    "convection/heated-couette": {"Materials/oil/Viscosity/Sensitivity": 0},
    "convection/heated-cube": {"Physics/Buoyancy/Gravity": "0, 0, 0"},
    "convection/mantle-convection": [NO_BUOYANCY, {"Solver/Method": "newton"}],
    "convection/power-law-cavity": NEWTONIAN,
    "convection/power-law-cavity-thickening": NEWTONIAN,
    "convection/water-cavity": NO_BUOYANCY,
    "electromagnetics/coaxial-capacitor": {"Materials/polyethylene/Relative permittivity": 1},
    "electromagnetics/hartmann": NO_FIELD,
    "electromagnetics/induction-hardening": {"Physics/Coil/Current": 0},
    "electromagnetics/kohlrausch": {"Materials/copper/Electric conductivity": 1},
    "electromagnetics/permeable-sphere": NO_IRON,
    "electromagnetics/permeable-sphere-3d": NO_IRON,
    "electromagnetics/piezoelectric-bar": {f"Physics/Piezoelectricity/d{ij}": 0 for ij in (33, 31, 15)},
    "electromagnetics/remelting-pool": {WALLS + "electric flux/Value": 1e-3},
    "electromagnetics/shercliff-duct": NO_FIELD,
    "electromagnetics/skin-effect": {"Physics/Magnetic field/Frequency": 1},
    "electromagnetics/solenoid": {"Physics/Coil/Current": 0},
    "electromagnetics/team7": {"Physics/Given current/Current density": "0, 0, 0"},
    "flow/bingham-cavity": NO_YIELD_STRESS,
    "flow/bingham-cavity-stiff": NO_YIELD_STRESS,
    "flow/bingham-channel": NO_YIELD_STRESS,
    "flow/bingham-channel-adaptive": NO_YIELD_STRESS,
    "flow/bingham-squeeze-film": NO_YIELD_STRESS,
    "flow/carreau-cube": {"Materials/melt/Viscosity/Index": 1},
    "flow/cylinder-flow": NO_INERTIA,
    "flow/cylinder-flow-adaptive": NO_INERTIA,
    "flow/cylinder-flow-gmsh": NO_INERTIA,
    "flow/lid-cavity": NO_INERTIA,
    "flow/lid-cube": NO_INERTIA,
    "flow/converging-die": {"Materials/melt/Viscosity/Index": 1},
    "flow/power-law-pipe": {"Materials/melt/Viscosity/Index": 1},
    "flow/residence-time": {WALLS + "no slip/Model": "slip"},
    "flow/slip-channel": {WALLS + "wall slip/Law/Slip length": 0},
    "flow/slider-bearing": NO_WEDGE,
    "flow/slider-bearing-penalty": [NO_WEDGE, {"Physics/Incompressible flow/Penalty": 1}],
    "flow/swirling-couette": [NEWTONIAN, NO_INERTIA],
    # Creeping flow has no memory, so any step that meets the peak of the inflow gives the same maxima.
    "flow/unsteady-cylinder": NO_INERTIA | {"Time/Step": 2},
    "low-mach/compressible-cavity": {"Physics/Compressible flow/Gravity": "0, 0"},
    "low-mach/heated-cavity": NO_GRAVITY,
    "low-mach/heated-cavity-constant": NO_GRAVITY,
    "moving-mesh/die-swell-oldroyd": NO_MELT_MEMORY,
    "moving-mesh/die-swell-planar": {WALLS + "no slip/Model": "slip"},
    "moving-mesh/die-swell-ptt": NO_MELT_MEMORY,
    "moving-mesh/die-swell-round": {WALLS + "no slip/Model": "slip"},
    "moving-mesh/drop-from-orifice": {"Physics/Incompressible flow/Body force": "0, 0"},
    "moving-mesh/elastoplastic-billet": NO_HARDENING,
    "moving-mesh/fsi1": {"Materials/rubber/Elasticity/Young modulus": 1.4e10},
    "moving-mesh/molenkamp": NO_ROTATION,
    # At rest, the step does not matter.
    "moving-mesh/rising-bubble": {"Physics/Incompressible flow/Body force": "0, 0", "Time/Step": 0.5},
    "moving-mesh/rotating-block": NO_ROTATION | {"Time/Step": 0.5},
    "moving-mesh/sloshing": {WALLS + "free surface/Surface tension": 0},
    "moving-mesh/static-drop": {WALLS + "free surface/Surface tension": 1e-6},
    "moving-mesh/upsetting": {"Functions/flow_stress": "K*strain_rate^m"},
    "networks/coffee-spoon": {"Physics/exact handle/Coefficient": 0},
    "networks/cooled-plate": [{"Physics/fin/Coefficient": 0}, {WALLS + "water/Coefficient": 1e-6}],
    "networks/fin": {"Physics/fin/Coefficient": 0},
    "networks/merging-flow": {f"Physics/exact {leg}/Coefficient": 0 for leg in ("first", "second", "merged")},
    "phase-change/melting-cavity": [NO_BUOYANCY, {"Materials/wax/Latent heat": 1e-6}],
    "phase-change/tracked-front": {WALLS + "melting front/Latent heat": 1},
    "phase-change/stefan": {"Materials/wax/Latent heat": 1e-6},
    "porous/darcy-cavity": NO_BUOYANCY,
    "porous/melting-bed": [{"Materials/bed/Latent heat": 0}, {"Materials/bed/Porosity": 1}],
    "porous/half-filled-channel": {"Materials/water/Permeability": 1e6},
    "radiation/concentric-cylinders": NO_RADIATION,
    "radiation/concentric-spheres": NO_RADIATION,
    "radiation/concentric-spheres-3d": NO_RADIATION,
    "reactions/reacting-channel": [{"Physics/Reaction/Rate constant": 0},
                                   {"Physics/Reaction/Heat release": 0}],
    "reactions/robertson": {"Physics/fast/Rate constant": 0},
    "solids/billet": NO_HARDENING,
    "solids/cook-membrane": {WALLS + "traction/Value": "0, 0"},
    "solids/csm1": {"Materials/flag/Elasticity/Model": "hooke"},
    "solids/expanded-cylinder": {"Materials/metal/Plasticity/Yield stress": 1e12},
    "solids/heated-cylinder": {"Materials/steel/Linear expansion": 0},
    "solids/hertz": {WALLS + "sphere/Shape": "y + 1"},
    "solids/incompressible-block": {"Materials/rubber/Elasticity/Poisson ratio": 0},
    "solids/nafems-le10": {WALLS + "follower pressure/Value": 0},
    "solids/plastic-cylinder": NO_YIELDING,
    "solids/thick-cylinder": {WALLS + "follower pressure/Value": 0},
    "textbook/bingham-lid": NO_YIELD_STRESS,
    "textbook/concentric-tubes": {"Materials/copper/Conductivity": 1e-4},
    "textbook/canister": [
        {"Physics/decomposition/Rate constant": 1e-9}, {"Physics/Element death/Below": -1}, NO_RADIATION,
        {WALLS + "gas/Gas constant": 1e-3, WALLS + "gas/Outside pressure": 0}, NO_YIELDING],
    "textbook/contraction-vortex": NO_MEMORY,
    "textbook/curing-epoxy": {f"Physics/{step}/Heat release": 0 for step in ("start", "catalysis")},
    "textbook/drop-from-piston": {"stroke": 0, "Time/Step": 1},
    "textbook/freezing-tube": {"Materials/melt/Latent heat": 1e-6},
    "textbook/heated-channel": {WALLS + "temperature/Value": 1},
    "textbook/heated-channel-boussinesq": NO_BUOYANCY,
    "textbook/heated-channel-settled": {WALLS + "temperature/Value": 1},
    "textbook/heated-channel-sutherland": {"Functions/sutherland": 1},
    "textbook/heated-cylinder": NO_BUOYANCY,
    "textbook/heated-cylinder-two-cells": NO_BUOYANCY,
    "textbook/porous-and-fluid-layers": [NO_BUOYANCY, {"Materials/bed/Permeability": 1e6}],
    # test_textbook.py shows that this mesh meets the checks.
    "textbook/remelting-ingot": [COARSER | change for change in (
        NO_LORENTZ_FORCE, NO_BUOYANCY, {"Physics/Phase change/Mushy constant": 1e6},
        {WALLS + "parted wall/Coefficient": "h_contact"},
        {WALLS + "electric potential/Boundaries": "contact, gap"},
        {WALLS + "surface/Value": "free, 0", WALLS + "wall/Value": "0, 0", "Functions/drops": 0,
         "Physics/Phase change/Solid velocity": "0, 0"})],
    "textbook/rod-through-coil": {"Physics/Coil/Current": 0, "Time/Step": 1},
    "textbook/solar-receiver": NO_BUOYANCY,
    "textbook/solar-receiver-eccentric": [NO_BUOYANCY, {"shift": 0}],
    "textbook/solar-receiver-hot-bottom": UNIFORM_TUBE,
    "textbook/solar-receiver-hot-top": UNIFORM_TUBE,
    "textbook/solar-receiver-uniform": NO_BUOYANCY,
    "textbook/squeeze-film-narrow": NO_YIELD_STRESS,
    "textbook/squeeze-film-wide": NO_YIELD_STRESS,
    "textbook/tube-bundle": NO_BUOYANCY,
    "turbulence/channel": NO_EDDIES,
    "turbulence/heated-pipe": NO_EDDIES,
    "viscoelastic/oldroyd-cylinder": NO_MEMORY,
    "viscoelastic/planar-contraction": NO_MEMORY,
    "viscoelastic/ptt-channel": [NO_MELT_MEMORY, {"Materials/melt/Polymer/Extensibility": 0}],
    "viscoelastic/round-contraction": NO_MEMORY,
    "viscoelastic/round-contraction-ptt": NO_MEMORY,
    "viscoelastic/start-up-poiseuille": NO_MEMORY,
}
RUNS = [pytest.param(case, settings, id=f"{case}-{number}") for case, entry in SWITCHED_OFF.items()
        for number, settings in enumerate(entry if isinstance(entry, list) else [entry])]


def test_the_table_names_every_case():
    cases = [str(path.relative_to(CASES).with_suffix("")) for path in CASES.rglob("*.prm")]
    assert sorted(SWITCHED_OFF) == sorted(cases)


@pytest.mark.full
@pytest.mark.parametrize("case, settings", RUNS)
def test_a_case_misses_a_check_without_its_physics(run, case, settings):
    result = run(CASES / f"{case}.prm", settings=settings | {"Output/Format": "none"}, status=1)
    assert "MISSED" in (result.folder / "results.csv").read_text()
