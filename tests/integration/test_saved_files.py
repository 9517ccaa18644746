"""Parameter files and tables give the same result however they were saved."""

import pytest
from pytest import approx

from harness import CASES, at, model, on, prm
from small_cases import conduction

TABLE = "Conductivité\nT (°C),k\n-10,1.5\n0.5,2\n40,4.25\n"
CASE = "# Température\n" + prm(conduction({
    "Tables": {"k": {"File": "mes données/k é.csv"}},
    "Materials": {"solid": {"Conductivity": "k(temperature)*exp(1e-3 - x)"}},
    "Postprocess": {"Q": on("left", "heat flow")}})) + "\n"

WAYS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "bare utf-16": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "returns": lambda text: text.replace("\n", "\r").encode(),
    "spaces": lambda text: text.replace(" = ", "\u00a0=\t").replace("set ", "\tset\u00a0").encode(),
    "case": lambda text: text.replace("set", "SET").replace("exp", "Exp").replace("left", "Left").encode(),
    "numbers": lambda text: text.replace("1e-3", "1d-3").replace("-", "\u2212").encode(),
    "path": lambda text: text.replace("mes données/k é.csv", '"mes données\\k é.csv"').encode(),
}


def run_saved(run, save):
    (run.folder / "mes données").mkdir(exist_ok=True)
    (run.folder / "mes données/k é.csv").write_bytes(save(TABLE))
    (run.folder / "mon cas.prm").write_bytes(save(CASE))
    return run(run.folder / "mon cas.prm")


@pytest.mark.parametrize("way", WAYS)
def test_a_way_of_saving_changes_nothing(run, way):
    assert run_saved(run, WAYS[way])["Q"] == run_saved(run, str.encode)["Q"]


def test_the_written_parameters_find_their_files(run):
    first = run_saved(run, str.encode)
    assert run(first.folder / "parameters.prm")["Q"] == first["Q"]


def test_a_table_gives_a_property_with_its_derivative(run):
    case = CASES / "conduction/tabulated-wall.prm"
    assert run(case, ranks=2)["Q"] == approx(4300, rel=1e-5)
    assert "WRONG" not in run(case, "--check-jacobian",
                              settings={"Tables/k_wall/Interpolation": "monotone cubic"}).out


def test_tables_give_boundary_values_in_time_and_place(run):
    (run.folder / "log.csv").write_text("s;unused;°C\n0;7;0\n2;7;0,5\n")
    result = run(conduction({
        "Tables": {"ramp": {"File": "log.csv", "Argument column": "s", "Value column": 3,
                            "Outside range": "linear"}},
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Initial conditions": {"temperature": 0}, "Time": {"End": 3, "Step": 1},
        "Boundary conditions": {"hot": model("temperature", Value="ramp(t)*ramp(y)")},
        "Postprocess": {"T": at("1, 0.5", "temperature")}}))
    assert [row["T"] for row in result.rows] == approx([0, 1 / 32, 2 / 32, 3 / 32])
