"""A user can write what the built-in modules hold, and can replace a built-in model."""

import re

import pytest
from pytest import approx

from harness import ROOT, at, model, on, read_table
from small_cases import conduction

FURTHER_KINDS = ROOT / "tests/plugins/further_kinds.cc"
AREA = model("integral", Expression=1)


def strip(run, text, **entries):
    (run.folder / "row.txt").write_text(text)
    return conduction({"Additional shared libraries": FURTHER_KINDS, "Postprocess": {"area": AREA},
                       "Mesh": {"Cells": None, "File": "row.txt"} | entries})


def test_a_reader_gets_the_files_that_it_recognizes(run):
    assert run(strip(run, "strip 0 0.5 3"), ranks=2)["area"] == approx(3)
    listing = run.program("mesh", "row.txt", f"--set=Additional shared libraries={FURTHER_KINDS}")
    assert "Strip" in listing.stdout
    assert "row.txt: A strip needs two cuts." in run(strip(run, "strip 0"), status=2, ranks=2).err


def test_a_named_reader_has_its_entries_and_is_not_asked(run):
    assert run(strip(run, "other 0 1 2", Format="strip", Height=4))["area"] == approx(8)
    assert "strip" in run(strip(run, "other 0 1 2"), status=2).err
    assert '"strip"' in run(strip(run, "strip 0 1", Format="stripe"), status=2).err


def test_a_boundary_bends_to_a_surface_of_the_user(run):
    result = run(conduction({
        "Additional shared libraries": FURTHER_KINDS, "Discretization": {"Degree": 6},
        "Mesh": {"Cells": "1, 1", "Curved boundaries": {"roof": on("top", "parabola")}},
        "Postprocess": {"area": AREA}}))
    assert result["area"] == approx(1 + 1 / 24, rel=1e-7)


def test_an_output_format_gets_all_points_of_all_ranks(run):
    result = run(conduction({"Additional shared libraries": FURTHER_KINDS,
                             "Output": {"Format": "point list", "Stem": "plate"}}), ranks=2)
    rows = [row for rank in (0, 1) for row in read_table(result.folder / f"plate-0-{rank}.csv")]
    assert len(rows) == 16 * 9 and all(row["temperature"] == approx(row["x"], abs=1e-10) for row in rows)
    assert not (result.folder / "solution.pvd").exists()


def test_an_analysis_solves_with_other_constants(run):
    """With a source q, the mean of T is 1/2 + q/12."""
    case = conduction({
        "Additional shared libraries": FURTHER_KINDS, "Constants": {"q": 1},
        "Physics": {"Heat transfer": {"Heat source": "q"}},
        "Postprocess": {"T": model("mean", Expression="temperature")},
        "What if": {"Result": "T", "Constant": "q", "Value": 24}})
    result = run(case, ranks=2)
    assert float(re.search(r"It would be (\S+)", result.out)[1]) == approx(2.5)
    assert "<h2>What if</h2>" in (result.folder / "report.html").read_text()
    assert 'no constant "p"' in run(case, settings={"What if/Constant": "p"}, status=2).err


def test_plugins_meet_through_tags_and_a_condition_chooses_its_faces(run):
    """A unit flux enters on the left, and is absorbed at x = 3/4."""
    result = run({
        "Dimension": 2, "Additional shared libraries": FURTHER_KINDS, "Physics": {"Dye": {}},
        "Mesh": {"Cells": "4, 4", "Regions": {"near": "x < 0.75", "far": "x > 0.75"}},
        "Boundary conditions": {"leak": {"Boundaries": "left"},
                                "absorber": {"Boundaries": "all", "Around": "far"}},
        "Postprocess": {"start": at("0, 0.5", "dye"), "end": at("1, 0.5", "dye")}}, ranks=3)
    assert (result["start"], result["end"]) == approx((0.75, 0), abs=1e-10)


def test_a_condition_joins_the_regions_of_its_two_targets(run):
    result = run(conduction({
        "Additional shared libraries": FURTHER_KINDS,
        "Physics": {"Dye": {"Regions": "near"}, "Heat transfer": {"Regions": "far"}},
        "Mesh": {"Regions": {"near": "x < 0.75", "far": "x > 0.75"}},
        "Boundary conditions": {"cold": None, "joint": {"Boundaries": "all", "Within": "far"},
                                "sink": on("left", "fixed value", Field="dye", Value=0)},
        "Postprocess": {"c": at("0.75, 0.5", "dye")}}))
    assert result["c"] == approx(0.75)


def test_an_advection_scheme_gets_the_state_after_each_step(run):
    """On one cell, q = x has the mean 1/2. Its slope is halved twice."""
    result = run({
        "Dimension": 2, "Additional shared libraries": FURTHER_KINDS, "Mesh": {"Cells": "1, 1"},
        "Physics": {"Given flow": {"Velocity": "1, 0"},
                    "q": model("material state", Convection="fading", Factor=0.5)},
        "Initial conditions": {"q": "x"}, "Time": {"End": 1, "Step": 0.5},
        "Postprocess": {"q": at("0.9, 0.5", "q")}})
    assert result["q"] == approx(0.5 + 0.4 / 4)


def test_a_user_can_choose_the_default_preconditioners(run):
    case = conduction({"Solver": {"Linear solver": "iterative"}, "Mesh": {"Cells": "12, 12"}})
    usual = run(case)
    exact = run(case | {"Additional shared libraries": FURTHER_KINDS})
    assert exact["linear_iterations"] < usual["linear_iterations"] / 2


def test_a_plugin_takes_the_place_of_its_built_in_namesake(run):
    result = run(conduction({
        "Additional shared libraries": ROOT / "tests/plugins/namesake.cc",
        "Materials": {"solid": {"Conductivity": model("power law")}},
        "Postprocess": {"heat": on("left", "heat flow")}}), ranks=2)
    assert abs(result["heat"]) == approx(7)
    assert "takes the place of the built-in" in (result.folder / "log.txt").read_text()


@pytest.mark.parametrize("folder", ["framework/modules", "physics-plugins", "materials"])
def test_no_built_in_plugin_includes_a_private_header(folder):
    files = [file for file in (ROOT / folder).rglob("*") if file.suffix in (".h", ".cc")]
    assert files
    for file in files:
        for name in re.findall(r'#include "(.*)"', file.read_text()):
            header = (file.parent / name).resolve()
            assert header.is_file() and ROOT / folder in header.parents, (file, name)


def test_the_factorization_does_not_get_the_slow_blas_of_gsl(run):
    bindings = run.program("--list", environment={"LD_DEBUG": "bindings"}).stderr
    libraries = re.findall(r"libfactorization.so .* to (\S+) .*cblas_dgemm", bindings)
    assert libraries and not any("gslcblas" in library for library in libraries)
