"""The Python package, as the build folder has it."""

import pickle
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from harness import BUILD, CASES, ENVIRONMENT, ROOT, merged, model, on, prm
from small_cases import conduction

sys.path.insert(0, str(BUILD / "python"))
import convecta  # noqa: E402


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)


def slab(changes=None, name="slab.prm", dim=2):
    """Its heat flow is k dT, and its temperature dT x."""
    with open(name, "w") as file:
        file.write(prm(conduction(merged({
            "Constants": {"k": 1, "dT": 1}, "Materials": {"solid": {"Conductivity": "k"}},
            "Boundary conditions": {"hot": {"Value": "dT"}},
            "Postprocess": {"Q": on("left", "heat flow")}}, changes or {}), dim=dim)))
    return name


def test_values_of_any_type_arrive_whole(tmp_path):
    output = tmp_path / "it's $(touch hit) here"
    done = convecta.run(slab(name="-view"), output, ranks=2, set={
        "k": np.float64(1 / 3), "dT": "min(2, 3)", "Mesh/Upper corner": np.array([2, 5]),
        "Discretization/Degree": 3.0, "Physics/Heat transfer/SUPG": False})
    assert done.results["Q"] == approx(1 / 3 * 2 / 2 * 5, rel=1e-12) and done.folder == output
    assert "on 2 ranks" in (output / "log.txt").read_text() and not list(tmp_path.rglob("hit"))
    with pytest.raises(TypeError, match="None"):
        convecta.run(slab(), set={"k": None})


def test_the_history_and_the_tables_are_arrays():
    done = convecta.run(slab({
        "Time": {"End": 1, "Step": 0.25}, "Initial conditions": {"temperature": 0},
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Postprocess": {"=a, b": model("integral", Expression="t^2"),
                        "my line": model("line", Start="0, 0", End="1, 0", Points=3, Expressions="x + t")}}))
    assert done.history["=a, b"] == approx(done.history["time"]**2) and done.results["time"] == 1
    assert list(done.history.to_pandas()["time"]) == done.times == [0, 0.25, 0.5, 0.75, 1]
    assert done.table("my line")["x + t"][-3:] == approx([1, 1.5, 2])
    assert convecta.Run("output/slab").results == done.results
    with pytest.raises(convecta.ConvectaError, match="no table"):
        convecta.run(slab()).table("my line")
    with pytest.raises(convecta.ConvectaError, match="later run"):
        done.to_meshio()


@pytest.mark.parametrize("dim", [2, 3])
def test_the_fields_of_all_ranks_are_one_mesh(dim):
    def cells(ranks):
        mesh = convecta.run(slab(dim=dim), ranks=ranks, set={"Discretization/Degree": 3}).to_meshio()
        assert mesh.point_data["temperature"].ravel() == approx(mesh.points[:, 0], abs=1e-6)
        return np.array(sorted(mesh.points[cell].ravel().tolist() for cell in mesh.cells[0].data))

    assert cells(3) == approx(cells(1), abs=1e-6)


@pytest.mark.parametrize("ranks", [1, 2])
def test_errors_are_exceptions_with_the_programs_message(ranks):
    with pytest.raises(convecta.InputError, match='(?s)kk.*"k"') as caught:
        convecta.run(slab(), set={"kk": 1}, ranks=ranks)
    assert "mpirun" not in str(caught.value) and pickle.loads(pickle.dumps(caught.value)).status == 2
    with pytest.raises(convecta.CheckError, match="Q.*MISSED") as caught:
        convecta.run(slab({"Postprocess": {"Q": {"At least": 5}}}), ranks=ranks)
    assert caught.value.run.results["Q"] == approx(1)
    with pytest.raises(convecta.RunError):
        convecta.run(slab(), set={"Physics/Heat transfer/Heat source": "100*exp(temperature)"}, ranks=ranks)


def test_warnings_are_pythons_own():
    case = slab({"Physics": {"Given flow": {"Velocity": "1e3, 0"}},
                 "Materials": {"solid": {"Density": 1, "Specific heat": 1}}})
    with pytest.warns(convecta.ConvectaWarning, match="temperature"):
        assert len(convecta.run(case).warnings) == 1
        with pytest.raises(convecta.CheckError, match="strict"):
            convecta.run(case, strict=True)


def test_a_missing_program_is_named(monkeypatch):
    monkeypatch.setenv("CONVECTA_PROGRAM", "nowhere/convecta")
    with pytest.raises(convecta.ConvectaError, match="nowhere/convecta"):
        convecta.run(slab())


def test_a_sweep_keeps_its_order_and_its_failed_rows():
    with pytest.warns(convecta.ConvectaWarning, match="nonsense"):
        study = convecta.sweep(slab(), {"k": [2, "nonsense"], "dT": np.array([-1, 0.1])}, jobs=2,
                               rows=[{"Mesh/Upper corner": (1, 3)}])
    assert [row.status for row in study] == [0, 0, 2, 2] and study[2].results == {}
    assert study[0].values == {"Mesh/Upper corner": "1, 3", "k": 2, "dT": -1}
    assert list(study.to_pandas()["Q"]) == approx([-6, 0.6, np.nan, np.nan], nan_ok=True)
    assert study[1].run.history["Q"][-1] == study[1].results["Q"] == approx(0.6)
    again = convecta.sweep(slab(), rows=study.to_pandas()[["Mesh/Upper corner", "k", "dT"]][:1],
                           set={"Postprocess/Q/Scale": 10})
    assert again[0].folder == study[0].folder
    assert [again[0].results["Q"], study[0].run.results["Q"]] == approx([-60, -6])
    with pytest.raises(convecta.InputError, match="kk"):
        convecta.sweep(slab(), {"kk": [1, 2]})


def test_the_tutorial_finds_the_hyperbolic_die():
    script, = re.findall("```python\n(.*?)```", (ROOT / "doc/tutorials/best-die.md").read_text(), re.S)
    shutil.copy(CASES / "flow/converging-die.prm", ".")
    printed = subprocess.run([sys.executable, "-B", "-W", "error::UserWarning", "-c", script], check=True,
                             env=ENVIRONMENT | {"PYTHONPATH": str(BUILD / "python")}, text=True,
                             stdout=subprocess.PIPE).stdout
    assert float(re.search(r"has m = (\S+),", printed)[1]) == approx(2, abs=0.05)
    # The speed on the axis is 5/3 of the mean, which rises by 3/4 of Q/pi over the length 80.
    assert min(map(float, re.findall(r": (\S+)", printed))) == approx(5 / 3 * 0.75 / np.pi / 80, rel=5e-3)


def test_pip_would_install_the_programs_version(run):
    version = re.search(r"Convecta (\S+)", run.program("--version").stdout)[1]
    assert f'version = "{version}"' in (ROOT / "pyproject.toml").read_text()
    assert f"version: {version}" in (ROOT / "CITATION.cff").read_text()
