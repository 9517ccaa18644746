"""A restart never passes off the results of another case as its own."""

import fcntl
import os
import re

import pytest
from pytest import approx

from harness import ROOT

SOLVING = ROOT / "tests/fixtures/solving"
HEATING = SOLVING / "resume-stale-checkpoint.prm"
RESUME = {"Resume computation": "true"}
POLYMER = "Materials/m/Polymer/"


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_steady_resume_reports_the_changed_case(run, ranks):
    case = SOLVING / "resume-steady-changed.prm"
    folder = run(case, ranks=ranks).folder
    assert len(run(case, output=folder, settings={"Materials/m/Conductivity": "1.0"}).rows) == 1
    assert run(case, output=folder, ranks=ranks, settings={"Materials/m/Conductivity": 2})["T"] == approx(0.5)
    assert run(case, output=folder, settings={"Postprocess/T/Point": "0.3, 0.5"})["T"] == approx(0.3)


@pytest.mark.parametrize("change, words", [({"q": 5}, "Constants/q"), ({"steps": 40}, "Time/Step"),
                                           ({"Time/End": 0.5}, "after Time/End")])
def test_a_finished_run_is_not_resumed_as_another(run, change, words):
    folder = run(HEATING).folder
    assert words in run(HEATING, output=folder, settings=RESUME | change, status=2, ranks=2).err
    assert run(HEATING, output=folder, settings=RESUME)["E"] == approx(1)


def test_a_load_that_changes_on_the_way_is_warned_of_from_then_on(run):
    folder = run(HEATING).folder
    for end in (2, 3):
        result = run(HEATING, output=folder, settings=RESUME | {"q": 5, "Time/End": end})
        assert "Warning: Up to t = 1, this run had another Constants/q" in result.out


def test_a_changed_table_is_another_case(run):
    table = run.folder / "q.csv"
    settings = {"Tables/load/File": table, "Boundary conditions/heat flux/Value": "load(t)"}
    table.write_text("0,1\n1,1\n")
    folder = run(HEATING, settings=settings).folder
    table.write_text("0,2\n1,2\n")
    assert "Tables/load" in run(HEATING, output=folder, settings=RESUME | settings, status=2).err


def test_a_new_run_sets_the_checkpoint_of_the_last_aside(run):
    folder = run(HEATING).folder
    run(HEATING, output=folder, settings={"q": 5, "Materials/m/Conductivity": "t < 0.5 ? 1 : -1"}, status=3)
    assert (folder / "checkpoint.earlier-run").exists()
    assert run(HEATING, output=folder, settings=RESUME | {"q": 5})["E"] == approx(5)


def test_a_run_starts_from_its_own_folder_again_and_again(run):
    folder = run(HEATING).folder
    case = re.sub("subsection Checkpointing.*?end", "", HEATING.read_text(), flags=re.S)
    for _ in range(2):
        assert run(case, output=folder, settings={"Start from": folder})["E"] == approx(2)


def test_a_tighter_steady_tolerance_takes_a_settled_run_further(run):
    case, keep = SOLVING / "steady-before-load.prm", {"Checkpointing/Steps between checkpoints": 0}
    first = run(case, settings=keep | {"Time/Steady tolerance": 0.3})
    assert first["E"] < 9.9 and run(case, output=first.folder,
                                    settings=keep | RESUME)["E"] == approx(10, rel=1e-4)


def test_a_folder_that_a_run_holds_is_refused_to_the_next(run):
    folder = run(HEATING).folder
    before = {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}
    descriptor = os.open(folder, os.O_RDONLY)
    fcntl.flock(descriptor, fcntl.LOCK_EX)
    assert "Another run" in run(HEATING, output=folder, settings={"q": 5}, status=2, ranks=3).err
    os.close(descriptor)
    assert before == {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.mark.parametrize("settings, ranks", [
    ({}, 1), ({"Physics/Viscoelasticity/Formulation": "stress"}, 3), ({POLYMER + "Relaxation time": 1}, 1),
    ({POLYMER + "Model": "fene p", POLYMER + "Maximum stretch squared": 50}, 2)])
def test_another_case_starts_with_the_same_polymer_stress(run, settings, ranks):
    start = {"Start from": run(SOLVING / "polymer-steady.prm").folder}
    result = run(SOLVING / "polymer-start-from.prm", settings=start | settings, ranks=ranks)
    assert [result.rows[0]["sxx"], result.rows[0]["sxy"]] == approx([2, 1]) and "Warning" not in result.out


def test_a_stress_that_the_new_material_cannot_have_gets_a_warning(run):
    start = {"Start from": run(SOLVING / "polymer-steady.prm").folder, POLYMER + "Relaxation time": 5}
    assert "cannot keep the polymer stress" in run(SOLVING / "polymer-start-from.prm", settings=start).out


@pytest.mark.parametrize("formulation", ["log conformation", "stress"])
def test_a_polymer_stress_is_an_initial_condition(run, formulation):
    settings = {"Time/End": 0.1, "Time/Step": 0.05, "Physics/Viscoelasticity/Formulation": formulation}
    rows = run(SOLVING / "polymer-steady.prm",
               settings=settings | {"Initial conditions/polymer stress": "2, 0, 1"}).rows
    assert [[row["sxx"], row["sxy"]] for row in rows] == [approx([2, 1])] * 3
