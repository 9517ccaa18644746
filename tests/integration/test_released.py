"""What was written for a release, or by it, works unchanged. No file of these fixtures may change."""

import shutil

import pytest
from pytest import approx

from harness import ROOT, read_table

FIXTURES = ROOT / "tests/fixtures"
EFFORT = ("nonlinear_iterations", "linear_iterations", "wall_seconds")


def released(pattern):
    paths = sorted(FIXTURES.glob(f"release-*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@released("examples/*.prm")
def test_an_example_plugin_passes_its_case(run, path):
    result = run(path)
    assert ": ok" in result.out and "warning" not in result.err


@released("plugins/*.prm")
def test_a_plugin_of_a_user_compiles_and_gives_its_equations(run, path):
    assert "The case is valid." in run(path, "--validate").out


def test_a_model_of_a_user_gives_its_known_answer(run):
    assert run(FIXTURES / "release-3b0da3c/plugins/vcm.prm").out.count(": ok") == 2


@released("checkpoints/*")
def test_a_checkpoint_resumes_to_the_results_of_its_release(run, path):
    folder = run.folder / "old"
    folder.mkdir()
    shutil.copy(path / "checkpoint", folder)
    rows = run(path / "case.prm", output=folder, settings={"Resume computation": "true"}, ranks=3).rows
    expected = read_table(path / "statistics.csv")
    assert len(rows) == len(expected)
    for row, known in zip(rows, expected):
        assert row == approx(known | {name: row[name] for name in EFFORT}, rel=1e-7, abs=1e-10)


@released("migrated/*")
def test_a_checkpoint_of_a_model_whose_fields_have_changed_ends_as_a_whole_run_does(run, path):
    folder = run.folder / "old"
    folder.mkdir()
    shutil.copy(path / "checkpoint", folder)
    resumed = run(path / "case.prm", output=folder, settings={"Resume computation": "true"}, ranks=2)
    name, value = list(run(path / "case.prm").rows[-1].items())[-1]
    assert "Resuming" in resumed.out and value > 1 and resumed[name] == approx(value, rel=1e-5)
