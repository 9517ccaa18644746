"""convecta sweep, on a slab whose heat flow is known, and on the heated cavity."""

import contextlib
import csv
import os
import signal
import subprocess
import time

import pytest
from pytest import approx

from harness import BUILD, CAVITY, ENVIRONMENT, at, merged, model, on, prm
from small_cases import conduction


def slab(run, changes=None):
    """Its heat flow is k dT."""
    (run.folder / "slab.prm").write_text(prm(conduction(merged({
        "Constants": {"k": 1, "dT": 1}, "Materials": {"solid": {"Conductivity": "k"}},
        "Boundary conditions": {"hot": {"Value": "dT"}}, "Output": {"Format": "none"},
        "Postprocess": {"Q": on("left", "heat flow")}}, changes or {}))))
    return "slab.prm"


def table(run, folder="output/slab-sweep"):
    with open(run.folder / folder / "sweep.csv", newline="") as file:
        return list(csv.DictReader(file))


def column(rows, name):
    return [float(row[name]) for row in rows]


def stamps(run, folder="output/slab-sweep"):
    return {path.parent.name: path.stat().st_mtime_ns for path in (run.folder / folder).glob("*/results.csv")}


@contextlib.contextmanager
def started(run, arguments, row):
    """A sweep in a process group of its own, which has just started that row."""
    with subprocess.Popen([BUILD / "convecta", *arguments], cwd=run.folder, env=ENVIRONMENT, text=True,
                          stdout=subprocess.PIPE, start_new_session=True) as process:
        next(line for line in process.stdout if f"started  {row}" in line)
        yield process
        process.communicate()


def test_lists_and_ranges_are_combined_in_order(run):
    run.program("sweep", slab(run), "--vary", "k=1:100:3:log", "--vary=dT=2,-1", "--jobs", "2", "--strict")
    rows = table(run)
    assert list(rows[0])[:3] == ["k", "dT", "status"] and column(rows, "status") == [0] * 6
    assert column(rows, "Q") == approx([2, -1, 20, -10, 200, -100])
    report = (run.folder / "output/slab-sweep/report.html").read_text()
    assert "<svg" in report and "dT=-1" in report


def test_rows_of_a_file_set_any_entry_on_several_ranks(run):
    (run.folder / "rows.csv").write_text('\ufeffMesh/Upper corner,k\r\n"2, 1",3\r\n"1, 4","max(1, 2)"\r\n')
    run.program("sweep", slab(run), "--rows", "rows.csv", "--ranks", "2", "--set", "dT=2")
    rows = table(run)
    assert column(rows, "Q") == approx([3, 16])
    assert "on 2 ranks" in (run.folder / "output/slab-sweep" / rows[0]["folder"] / "log.txt").read_text()


def test_a_failed_run_costs_only_its_row(run):
    hostile = "=<b>$(touch hit)/../x"
    run.program("sweep", slab(run), "--vary", f"k={hostile},2", status=3)
    bad, good = table(run)
    assert [bad["k"], bad["status"], bad["Q"]] == ["'" + hostile, "2", ""] and bad["message"]
    assert float(good["Q"]) == approx(2) and "/" not in bad["folder"]
    assert "<b>" not in (run.folder / "output/slab-sweep/report.html").read_text()
    assert not list(run.folder.rglob("hit"))


def test_checks_and_warnings_reach_the_sweep(run):
    case = slab(run, {"Postprocess": {"Q": {"At most": 1.5}, "k": at("0.5, 0.5", "conductivity")}})
    run.program("sweep", case, "--vary", "k=1,2", status=1)
    rows = table(run)
    assert column(rows, "status") == [0, 1] and "MISSED" in rows[1]["message"]
    assert column(rows, "k (result)") == approx([1, 2])
    steep = {"Physics": {"Given flow": {"Velocity": "1e3, 0"}},
             "Materials": {"solid": {"Density": 1, "Specific heat": 1}}}
    warned = run.program("sweep", slab(run, steep), "--vary", "k=1")
    assert "gave a warning" in warned.stdout and table(run)[0]["warnings"] == "1"


@pytest.mark.parametrize("arguments, why", [
    (["--vary", "kk=1,2"], '"k"'), (["--vary", "k"], "NAME="), (["--vary", "k=1,,2"], "missing"),
    (["--vary", "k=1:2"], "FROM:TO:COUNT"), (["--vary", "k=0:1:3:log"], "same sign"),
    (["--vary", "k=1", "--vary", "k=2"], "twice"), (["--vary", "k=1", "--jobs", "0"], "whole number"),
    (["--vary", "k=1", "--vary", "Constants/k=2"], "twice"), (["--vary", "Output directory=a"], "by itself"),
    (["--vary", "k=1", "--slurm", "slab.prm"], "new file"),
    (["--rows", "none.csv"], "none.csv"), (["--vary", "k=1", "--only", "2"], "from 1 to 1"), ([], "--vary")])
def test_bad_input_writes_nothing(run, arguments, why):
    assert why in run.program("sweep", slab(run), *arguments, status=2).stderr
    assert not (run.folder / "output").exists()


def test_only_new_or_changed_runs_are_repeated(run):
    (run.folder / "k.csv").write_text("T,k\n-9,1\n9,1\n")
    (run.folder / "tables").write_text(prm({"Tables": {"own": {"File": "k.csv"}}}))
    case = slab(run, {"Materials": {"solid": {"Conductivity": "k*own(temperature)"}}})
    (run.folder / case).write_text("include tables\n" + (run.folder / case).read_text())
    run.program("sweep", case, "--vary", "k=2")
    before = stamps(run)
    run.program("sweep", case, "--vary", "k=1,2,1")
    assert stamps(run)["k=2"] == before["k=2"] and column(table(run), "Q") == approx([1, 2, 1])
    (run.folder / "k.csv").write_text("T,k\n-9,3\n9,3\n")
    run.program("sweep", case, "--vary", "k=2")
    assert column(table(run), "Q") == approx([6])


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_sweep_goes_on_where_it_was(run, how):
    arguments = ["sweep", slab(run), "--vary", "k=1:4:4"]
    with started(run, arguments, "k=3") as process:
        process.send_signal(how)
    before = stamps(run)
    assert [row["status"] for row in table(run)] == ["0", "0", "", ""]
    run.program(*arguments)
    assert all(stamps(run)[name] == before[name] for name in ("k=1", "k=2"))
    assert column(table(run), "Q") == approx([1, 2, 3, 4])


def test_a_run_by_hand_in_a_rows_folder_is_not_taken_for_it(run):
    run.program("sweep", slab(run), "--vary", "k=2")
    run.program("slab.prm", "--output", "output/slab-sweep/k=2")
    run.program("sweep", "slab.prm", "--vary", "k=2")
    assert column(table(run), "Q") == approx([2])


def test_the_file_of_rows_is_not_replaced(run):
    (run.folder / "sweep.csv").write_text("k\n1\n")
    run.program("sweep", slab(run), "--rows", "sweep.csv", "--output", ".", status=2)
    assert (run.folder / "sweep.csv").read_text() == "k\n1\n"


def test_an_edit_during_a_sweep_stops_it(run):
    arguments = ["sweep", slab(run), "--vary", "k=1:3:3"]
    with started(run, arguments, "k=2") as process:
        slab(run, {"Constants": {"dT": 10}})
        assert process.wait() == 3
    slab(run)
    run.program(*arguments)
    assert column(table(run), "Q") == approx([1, 2, 3])


def test_a_run_resumes_only_from_its_own_checkpoint(run):
    """The heat that has entered is dT t. The signal reaches the run twice, as the sweep passes it on."""
    arguments = ["sweep", slab(run, {
        "Resume computation": "auto", "Checkpointing": {}, "Time": {"End": 1, "Step": 1e-3},
        "Initial conditions": {"temperature": 0}, "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Boundary conditions": {"cold": None, "hot": {"Model": "heat flux"}},
        "Postprocess": {"Q": None, "E": model("integral", Expression="temperature")}}), "--vary", "k=1"]
    history = run.folder / "output/slab-sweep/k=1/statistics.csv"
    with started(run, arguments, "k=1") as process:
        while not history.exists() or history.read_text().count("\n") < 3:
            time.sleep(0.002)
        os.killpg(process.pid, signal.SIGTERM)
    run.program(*arguments)
    assert "Resum" in history.with_name("terminal.txt").read_text()
    assert column(table(run), "E") == approx([1])
    run.program(*arguments, "--set", "dT=5", "--set", "Time/Step=0.5")
    assert column(table(run), "E") == approx([5])


def bistable(run, changes=None):
    """T - T^3 + dT = 0 has two stable roots at dT = 0."""
    return slab(run, {
        "Physics": {"Heat transfer": {"Heat source": "temperature - temperature^3 + dT"}},
        "Boundary conditions": None, "Initial conditions": {"temperature": "dT"},
        "Postprocess": {"Q": None, "T": model("mean", Expression="temperature")}} | (changes or {}))


def test_a_chain_stays_on_its_branch(run):
    for first in (2, -2):
        run.program("sweep", bistable(run), "--vary", f"dT={first},nonsense,0", "--chain", "--jobs", "2",
                    status=3)
        assert float(table(run)[2]["T"]) == approx(first / 2)
    case = bistable(run, {"Solver": {"Continuation": {"Constant": "dT", "Start": 2}}})
    run.program("sweep", case, "--vary", "dT=2,0,-2,0", "--chain")
    assert column(table(run), "T")[1::2] == approx([1, -1])


def test_a_chain_repeats_what_had_started_from_a_stand_in(run):
    arguments = ["sweep", bistable(run), "--vary", "dT=2,-2,0", "--chain"]
    with started(run, arguments, "dT=-2") as process:
        subprocess.run(["pkill", "-KILL", "-P", str(process.pid)], check=True)
        assert process.wait() == 3 and float(table(run)[2]["T"]) == approx(1)
    run.program(*arguments)
    assert float(table(run)[2]["T"]) == approx(-1)


def test_the_tasks_of_a_job_array_fill_one_table(run):
    run.program("sweep", slab(run), "--vary", "k=1,2", "--set", "dT=3", "--output", "it's $here",
                "--slurm", "array.sh", "--jobs", "5")
    assert "--array=1-2%5" in (run.folder / "array.sh").read_text()
    assert not (run.folder / "it's $here").exists()
    tasks = [subprocess.Popen(["bash", run.folder / "array.sh"], cwd="/",
                              env=ENVIRONMENT | {"SLURM_ARRAY_TASK_ID": task}) for task in "21"]
    assert [task.wait() for task in tasks] == [0, 0]
    assert column(table(run, "it's $here"), "Q") == approx([3, 6])


@pytest.mark.full
@pytest.mark.parametrize("options", [["--jobs", "2"], ["--chain"]])
def test_the_heated_cavity_has_the_published_nusselt_numbers(run, options):
    run.program("sweep", CAVITY, "--vary", "Ra=1e3:1e6:4:log", "--no-checks", "--output", "out", *options)
    assert column(table(run, "out"), "Nu") == approx([1.1178, 2.24475, 4.52164, 8.8252], rel=5e-5)
