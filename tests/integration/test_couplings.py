"""Models that are each right are right together, even if neither knows the other."""

import re
from math import cosh, sinh, tanh

import pytest
from pytest import approx

from harness import ROOT, at, error, merged, model, on, read_table
from small_cases import channel, conduction, fine_at_first, pipe

COUPLINGS = ROOT / "tests/fixtures/couplings"
SLIP = ROOT / "tests/fixtures/release-3b0da3c/plugins/wall_slip.cc"
OWN = {"Additional shared libraries": ROOT / "tests/plugins/shared_terms.cc"}
SELF_CHECKING = [path for path in sorted(COUPLINGS.glob("*.prm"))
                 if re.search("Expected|At most", path.read_text())]


@pytest.mark.parametrize("path", SELF_CHECKING, ids=lambda path: path.stem)
def test_a_pair_meets_its_closed_form(run, path):
    result = run(path, ranks=1 + SELF_CHECKING.index(path) % 2)
    assert ": ok" in result.out and "Warning" not in result.out


@pytest.mark.parametrize("name, column, value",
                         [("specific-heat-peak", "Tm", 400), ("mean-on-axis", "Tc", 1)])
def test_a_result_has_its_known_value(run, name, column, value):
    assert run(COUPLINGS / f"{name}.prm", ranks=2)[column] == approx(value, rel=1e-9)


def test_the_wall_stress_is_found_at_a_point_on_a_line_and_as_a_maximum(run):
    result = run(COUPLINGS / "wall-shear-at-a-point.prm", ranks=2)
    along = [row["wall_shear_stress"] for row in read_table(result.folder / "along.csv")]
    assert [result["at_wall"], result["peak"], *along] == approx([6] * 5) and result["n"] == approx(-1)


@pytest.mark.parametrize("name, status, words", [
    ("heat-function-periodic", 2, "periodic"), ("heat-transfer-twice", 2, "count twice"),
    ("radiation-below-zero", 0, "Warning: Boundary conditions/radiation")])
def test_what_cannot_be_right_is_said(run, name, status, words):
    result = run(COUPLINGS / f"{name}.prm", status=status, ranks=2)
    assert words in result.out + result.err


def test_each_refusal_in_the_code_is_a_row_of_the_manual_and_the_other_way_round():
    sources = "".join(file.read_text() for folder in ("framework", "physics-plugins")
                      for file in (ROOT / folder).rglob("*.cc") if file.parent.name != "exclusions")
    table = (ROOT / "doc/models.md").read_text().split("## Features that exclude each other")[1]
    rows = {tuple(line.split(" | ")[:2]) for line in re.findall(r"^\| (.*)", table, re.M)[2:]}
    used = set(re.findall(r'refusal\(\s*"([^"]*)",\s*"([^"]*)"\)', sources))
    assert len(used) > 25 and used <= rows
    assert all(f'"{first}"' in sources and (second == "a second one" or f'"{second}"' in sources)
               for first, second in rows)


def test_a_stress_of_the_user_heats_drags_the_wall_and_passes_in_and_out(run):
    """Poiseuille flow at the viscosity 0.5 + 1.5."""
    result = run(channel(OWN | {
        "Physics": {"Thickener": {"Viscosity": 1.5}, "Heat transfer": {}, "Viscous heating": {},
                    "Incompressible flow": {"SUPG": "true"}},
        "Materials": {"fluid": {"Conductivity": 1, "Specific heat": 0}},
        "Boundary conditions": {"in": on("left", "developed inflow", Mean_velocity=1),
                                "out": on("right", "outflow"),
                                "T": on("bottom, top", "temperature", Value=0)},
        "Postprocess": {"u": error("velocity", "6*y*(1 - y), 0"), "heat": on("bottom, top", "heat flow"),
                        "stress": on("bottom", "mean", Expression="wall_shear_stress")}}), ranks=2)
    assert result["u"] < 1e-7 and [result["heat"], result["stress"]] == approx([24, 12], rel=1e-7)


def test_a_heat_flux_of_the_user_is_in_the_mixed_flux_and_in_the_heat_function(run):
    result = run(conduction(OWN | {
        "Physics": {"Heat function": {}, "Heat transfer": {"Element": "primal mixed"},
                    "Thickener": {"Conductivity": 2}},
        "Boundary conditions": {"hot": on("right", "heat flux", Value=3)},
        "Postprocess": {"T": at("1, 0.5", "temperature"), "q": at("0.3, 0.3", "heat_flux_x"),
                        "psi": at("0.5, 1", "heat_function")}}))
    assert [result["T"], result["q"], result["psi"]] == approx([1, -3, -3])


def test_a_plugin_reads_the_flux_the_source_and_the_storage(run):
    """T = x + 2 t."""
    result = run(conduction(OWN | {
        "Physics": {"Heat transfer": {"Heat source": 12}, "Thickener": {"Conductivity": 4}},
        "Materials": {"solid": {"Density": 2, "Specific heat": 3}}, "Time": {"End": 1, "Step": 0.5},
        "Boundary conditions": {"cold": {"Value": "2*t"}, "hot": {"Value": "1 + 2*t"}},
        "Initial conditions": {"temperature": "x"},
        "Postprocess": {name: model("mean", Expression=f"total_{name}")
                        for name in ("heat_flux", "storage", "source")}}))
    assert [result["heat_flux"], result["storage"], result["source"]] == approx([-5, 12, 12])


@pytest.mark.parametrize("dimension, solver", [(2, "direct"), ("axisymmetric", "iterative")])
def test_upwinding_keeps_an_exact_solution_whatever_the_flux(run, dimension, solver):
    """a = x^2 + y, with the diffusivity (1 + y)/100."""
    laplacian = 4 if dimension == "axisymmetric" else 2
    case = OWN | {
        "Dimension": dimension, "Mesh": {"Cells": "3, 3"}, "Solver": {"Linear solver": solver},
        "Physics": {"Given flow": {"Velocity": "x, 1"},
                    "Cubic": {"Diffusivity": "(1 + y)/100",
                              "Source": f"2*x^2 + 1 - ({laplacian}*(1 + y) + 1)/100"}},
        "Boundary conditions": {"a": on("all", "fixed value", Field="a", Value="x^2 + y")},
        "Postprocess": {"error": error("a", "x^2 + y")}}
    result = run(case, ranks=2)
    assert result["error"] < 1e-9 and result["nonlinear_iterations"] <= 3
    assert "WRONG" not in run(case, "--check-jacobian").out


def test_storage_of_the_user_is_conserved_through_steps_and_meshes(run):
    result = run(OWN | fine_at_first() | {
        "Dimension": 2, "Mesh": {"Cells": "2, 2"}, "Physics": {"Cubic": {"Diffusivity": 0.1, "Source": 2}},
        "Initial conditions": {"a": "1 + exp(-20*(x^2 + y^2))"}, "Time": {"End": 0.4, "Step": 0.05},
        "Postprocess": {"total": model("integral", Expression="a^3")}}, ranks=2)
    assert (result.rows[0]["cells"], result["cells"]) == (64, 4)
    assert result["total"] - result.rows[0]["total"] == approx(0.8, rel=1e-4)


def test_the_inflow_has_the_drag_of_a_bed(run):
    """Brinkman's profile between plates, for sqrt(K) = 1/6."""
    result = run(channel({
        "Mesh": {"Cells": "1, 6"}, "Discretization": {"Degree": 4}, "Physics": {"Porous medium": {}},
        "Materials": {"fluid": {"Permeability": "1/36"}},
        "Boundary conditions": {"in": on("left", "developed inflow", Mean_velocity=1),
                                "out": on("right", "outflow")},
        "Postprocess": {"u": at("0, 0.5", "velocity_x")}}))
    assert result["u"] == approx((1 - 1 / cosh(3)) / (1 - tanh(3) / 3), rel=1e-5)


def test_the_inflow_has_the_profile_of_hartmann(run):
    result = run(channel({
        "Mesh": {"Cells": "1, 6"}, "Discretization": {"Degree": 4},
        "Physics": {"Electric current": {"Applied flux density": "0, 2, 0"}, "Lorentz force": {}},
        "Materials": {"fluid": {"Electric conductivity": 8}},
        "Boundary conditions": {"in": on("left", "developed inflow", Mean_velocity=1),
                                "out": on("right", "outflow")},
        "Postprocess": {"u": at("0, 0.5", "velocity_x")}}))
    assert result["u"] == approx((cosh(4) - 1) / (cosh(4) - sinh(4) / 4), rel=1e-5)


@pytest.mark.parametrize("case, point, component, slip", [
    (channel({"Boundary conditions": {"in": {"Boundaries": "left"}, "out": {"Boundaries": "right"},
                                      "sides": on("back, front", "symmetry")}}, dim=3),
     "0, 0, 0.4", "x", 1 / 2),
    (pipe({"Boundary conditions": {"in": {"Boundaries": "bottom"}, "out": {"Boundaries": "top"}}}),
     "1, 0", "y", 2 / 5)])
def test_the_inflow_has_the_friction_of_its_walls(run, case, point, component, slip):
    """Navier's law, with the slip length 1/6."""
    result = run(merged(case, {
        "Additional shared libraries": SLIP, "Physics": {"Incompressible flow": {"Inertia": "false"}},
        "Boundary conditions": {"walls": model("wall slip", Friction=3),
                                "in": model("developed inflow", Mean_velocity=1), "out": model("outflow")},
        "Postprocess": {"slip": at(point, f"velocity_{component}")}}), ranks=3)
    assert result["slip"] == approx(slip, rel=1e-6)


def test_point_state_moves_with_the_particles_in_the_pores(run):
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "4, 1"}, "Materials": {"bed": {"Porosity": 0.25}},
        "Physics": {"Given flow": {"Velocity": "1,0"}, "q": model("material state")},
        "Initial conditions": {"q": "x"}, "Time": {"End": 0.001, "Step": 0.001},
        "Postprocess": {"q": at("0.9, 0.5", "q")}})
    assert result["q"] == approx(0.9 - 0.004)


def test_a_heat_function_takes_a_rough_flux_and_a_gas(run):
    result = run(conduction({
        "Physics": {"Heat function": {}, "Low mach flow": {"Closed": "true", "Mean density": 1}},
        "Materials": {"solid": {"Conductivity": "if(y < 0.4, 1, 2)", "Viscosity": 1, "Specific heat": 1,
                                "Density": model("ideal gas", Gas_constant=1e5)}},
        "Boundary conditions": {"cold": {"Value": 1}, "hot": {"Value": 2}, "walls": on("all", "no slip")},
        "Postprocess": {"psi": at("0.5, 1", "heat_function"), "heat": on("left", "heat flow")}}))
    assert -result["psi"] == approx(result["heat"], rel=1e-6) and "Warning" not in result.out


def test_a_bed_stores_heat_in_an_energy_equation_of_the_user(run):
    """A species stands in for it. Fluid and matrix take 1/2 + 19/2."""
    result = run(channel({
        "Physics": {"Species": {"Names": "temperature", "Diffusivity": 1, "Source": 2}, "Porous medium": {}},
        "Materials": {"fluid": {"Specific heat": 0.5, "Permeability": 1, "Porosity": 0.5,
                                "Matrix heat capacity": 20}},
        "Boundary conditions": {"walls": {"Boundaries": "all"}}, "Initial conditions": {"temperature": 0},
        "Time": {"End": 1, "Step": 1}, "Postprocess": {"T": model("mean", Expression="temperature")}}))
    assert result["T"] == approx(0.1)


def test_a_conductor_at_rest_may_include_an_insulator_in_a_case_with_swirl(run):
    case = {
        "Dimension": "axisymmetric", "Mesh": {"Cells": "4, 2"},
        "Physics": {"Magnetic field": {"Frequency": 50}, "Conductor": {}},
        "Materials": {"m": {"Electric conductivity": "if(x < 0.5, 1e4, 0)"}},
        "Boundary conditions": {"magnetic flux": {"Boundaries": "all", "Value": "0, 1"}},
        "Postprocess": {"losses": {}}}
    swirling = merged(case, {"Swirl": "true", "Boundary conditions": {"magnetic flux": {"Value": "0, 1, 0"}}})
    assert run(swirling)["losses"] == approx(run(case)["losses"])


@pytest.mark.parametrize("physics, force", [
    ({"Electrostatics": {}, "Electric force": {}}, [0, 2]),
    ({"Electric current": {"Applied flux density": "0, 0, 1"}, "Lorentz force": {}}, [3, 0])])
def test_an_electric_force_turns_with_its_solid(run, physics, force):
    """The field lay along x, and the square is turned by a right angle."""
    turn = "-y - x, x - y"
    result = run({
        "Dimension": 2, "Mesh": {"Cells": "2, 2"}, "Physics": {"Elasticity": {}} | physics,
        "Materials": {"m": {"Elasticity": model("neo hookean", Young_modulus=1e9, Poisson_ratio=0.3),
                            "Relative permittivity": 1e20, "Charge density": 2, "Electric conductivity": 3}},
        "Boundary conditions": {"held": on("all", "displacement", Value=turn),
                                "V": on("left, right", "electric potential", Value="-x")},
        "Initial conditions": {"displacement": turn},
        "Postprocess": {"x": on("all", "reaction force", Direction="-1, 0"),
                        "y": on("all", "reaction force", Direction="0, -1")}})
    assert [result["x"], result["y"]] == approx(force, abs=1e-5)


@pytest.mark.parametrize("case", [
    channel({"Boundary conditions": {"in": on("left", "pressure", Value=1), "out": on("right", "outflow"),
                                     "again": on("right", "pressure", Value=0)}}),
    conduction({"Mesh": {"Regions": {"a": "x < 0.5", "b": "x > 0.5"}},
                "Physics": {side: model("contact resistance", Around=side, Resistance=1) for side in "ab"}})])
def test_terms_that_would_count_twice_on_a_face_are_refused(run, case):
    assert re.search("conflict|count twice", run(case, status=2, ranks=2).err)
