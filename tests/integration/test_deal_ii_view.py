"""What deal.II computes on its view of a field is what the kernel computes."""

import re

import meshio
import pytest
from pytest import approx

from harness import ROOT, error, merged, model, on
from small_cases import channel, conduction

TUTORIAL = ROOT / "doc/examples/with_deal_ii.prm"
LIBRARY = {"Additional shared libraries": ROOT / "tests/plugins/library_norm.cc"}


def norms(field, n_components, dim):
    own = error(field, ", ".join("0" * n_components), Norm="H1",
                Exact_gradient=", ".join("0" * n_components * dim))
    return {"Postprocess": {"own": own, "library": model("library norm", Field=field)}}


def test_vector_tools_find_our_error_on_an_hp_mesh_that_kelly_made(run):
    result = run(TUTORIAL, ranks=3)
    assert all(row["library"] == approx(row["own"], rel=1e-10) for row in result.rows)
    assert result["own"] < 0.01 * result.rows[0]["own"]
    last = meshio.read(max((result.folder / "solution").glob("*.vtu")))
    assert len(set(last.point_data["cell_degree"].flat)) > 1
    assert [row["unknowns"] for row in run(TUTORIAL).rows] == [row["unknowns"] for row in result.rows]


def test_the_tutorial_shows_the_code_that_is_tested():
    blocks = re.findall("```cpp\n(.*?)```", (ROOT / "doc/tutorials/deal-ii.md").read_text(), re.S)
    assert blocks == [TUTORIAL.with_suffix(".cc").read_text()]


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_mapping_has_the_transform_of_an_adapted_3d_mesh(run, ranks):
    result = run(conduction(LIBRARY | norms("temperature", 1, 3) | {
        "Mesh": {"Cells": "2, 2, 1", "Transform": "x + y^2/4, y, z*(1 + x)"},
        "Physics": {"Heat transfer": {"Heat source": "exp(5*y)"}},
        "Adaptivity": {"Strategy": "hp", "Cycles": 3, "Maximum degree": 3}}, dim=3), ranks=ranks)
    assert all(row["library"] == approx(row["own"], rel=1e-10) for row in result.rows)


@pytest.mark.parametrize("field, n_components", [("velocity", 2), ("pressure", 1)])
def test_a_field_of_one_region_is_zero_in_the_others(run, field, n_components):
    case = channel(LIBRARY | norms(field, n_components, 2) | {
        "Mesh": {"Regions": {"fluid": "x < 0.7"}},
        "Physics": {"Incompressible flow": {"Regions": "fluid", "Pressure": "discontinuous",
                                            "Body force": "y, x^2"}, "Heat transfer": {}},
        "Materials": {"fluid": {"Conductivity": 1, "Specific heat": 1}},
        "Boundary conditions": {"walls": {"Boundaries": "all"}, "hot": on("all", "temperature", Value=1)}})
    result = run(case, ranks=2)
    assert result["library"] == approx(result["own"], rel=1e-10) and result["own"] > 1e-3


def test_a_result_without_a_derivative_is_no_goal(run):
    case = merged(conduction(LIBRARY | norms("temperature", 1, 2)), {"Adaptivity": {"Goal": "library"}})
    assert "has no derivative" in run(case, status=2).err


@pytest.mark.parametrize("refined, words", [("true", "Global refinements"), ("false", "quadrilaterals")])
def test_a_generator_is_told_what_it_cannot_make(run, refined, words):
    case = conduction(LIBRARY | {"Mesh": {"Cells": None, "Generator": "unfit", "Refined": refined}})
    assert words in run(case, status=2, ranks=2).err
