"""A run that is stopped in any way, and resumed on any ranks, ends as if it had not been."""

import os
import random
import shutil
import signal
import subprocess
import time

import pytest
from pytest import approx

from harness import CASES, CAVITY, ENVIRONMENT, ROOT, at, command, merged, model, prm, read_table
from small_cases import conduction

RESUME = {"Resume computation": "true"}
FIXTURES = sorted((ROOT / "tests/fixtures").glob("format-*"))
EFFORT = ("nonlinear_iterations", "linear_iterations", "wall_seconds")


def moving_source(end):
    return f"include {CASES}/conduction/moving-source.prm\n" + prm({
        "Additional shared libraries": ROOT / "tests/plugins/row_count.cc",
        "Time": {"End": end}, "Adaptivity": {"Tolerance": 1e-2},
        "Checkpointing": {"Steps between checkpoints": 3}, "Output": {"Interval": 0.05},
        "Postprocess": {"row count": {}, "error": {"Norm": "L2"}, "cut": model(
            "line", Start="0, 0.61", End="1, 0.61", Points=3, Expressions="temperature")}})


def cooling(changes=None):
    return merged(conduction({
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Initial conditions": {"temperature": 0}, "Time": {"End": 0.1, "Step": 0.01},
        "Checkpointing": {"Steps between checkpoints": 4},
        "Postprocess": {"T": at("0.5, 0.5", "temperature")}}), changes or {})


def assert_same_rows(found, expected):
    """The steps of the moving source are solved to 1e-7 of a range of 1."""
    assert len(found) == len(expected)
    for one, other in zip(found, expected):
        assert one == approx(other | {name: one[name] for name in EFFORT if name in one},
                             rel=1e-7, abs=1e-8)


def start(run, folder, ranks, *options):
    return subprocess.Popen([*command(ranks), run.folder / "case.prm", "--output", folder, *options],
                            env=ENVIRONMENT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                            text=True, start_new_session=True)


def wait_until(process, condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline, process.stderr.read()
        time.sleep(0.001)


def count_rows(folder):
    path = folder / "statistics.csv"
    return path.read_text().count("\n") - 1 if path.exists() else 0


def kill(process):
    """The launcher and the ranks that it started, all at once."""
    subprocess.run(["pkill", "-KILL", "--session", str(process.pid)], check=True)
    process.communicate()
    assert process.returncode == -signal.SIGKILL


@pytest.mark.full
def test_twenty_kills_change_nothing(run):
    whole = run(moving_source(1))
    generator, folder = random.Random(7), run.folder / "killed"
    for number, row in enumerate(sorted(generator.sample(range(1, len(whole.rows) - 30), 20))):
        process = start(run, folder, 1 + number % 3, "--set", "Resume computation=auto")
        size = max(row, count_rows(folder) + 1)
        wait_until(process, lambda: count_rows(folder) >= size)
        time.sleep(generator.uniform(0, 0.03))
        kill(process)
    resumed = run(run.folder / "case.prm", output=folder, settings=RESUME, ranks=3)
    assert (folder / "log.txt").read_text().count("Resuming") >= 15
    assert_same_rows(resumed.rows, whole.rows)
    assert resumed["row count"] == len(whole.rows)
    assert_same_rows(read_table(folder / "cut.csv"), read_table(whole.folder / "cut.csv"))
    for output in (folder, whole.folder):
        assert (output / "solution.pvd").read_text().count(".pvtu") == 21
        assert len(list(output.glob("solution/*.pvtu"))) == 21


def test_signals_ask_for_a_checkpoint(run):
    case = cooling({"Checkpointing": None, "Time": {"End": 1e3}, "Output": {"Format": "none"}})
    run(case, "--validate")
    folder = run.folder / "signalled"
    process = start(run, folder, 1)
    wait_until(process, lambda: count_rows(folder) > 2)
    process.send_signal(signal.SIGUSR1)
    wait_until(process, (folder / "checkpoint").exists)
    count = count_rows(folder)
    wait_until(process, lambda: count_rows(folder) > count + 1)
    process.send_signal(signal.SIGTERM)
    assert "Resume computation" in process.communicate()[1] and process.returncode == 3
    stopped = read_table(folder / "statistics.csv")
    resumed = run(case, output=folder, settings=RESUME | {"Time/End": stopped[-1]["time"] + 0.01})
    assert resumed.rows[:-1] == stopped


def test_wall_time_asks_for_a_checkpoint(run):
    result = run(cooling({"Checkpointing": {"Steps between checkpoints": None,
                                            "Seconds between checkpoints": 0}}))
    assert (result.folder / "log.txt").read_text().count("Wrote a checkpoint") == 10


def test_a_finished_run_is_left_as_it_is_or_taken_further(run):
    first = run(cooling())
    rows = first.rows
    assert run(cooling(), output=first.folder, settings=RESUME, ranks=2).rows == rows
    longer = {"Time/End": 0.2}
    assert_same_rows(run(cooling(), output=first.folder, settings=RESUME | longer).rows,
                     run(cooling(), settings=longer).rows)


def test_cycles_of_adaptivity_are_resumed(run):
    case, few = CASES / "conduction/l-shape.prm", {"Checkpointing/Steps between checkpoints": 1}
    folder = run(case, "--no-checks", settings=few | {"Adaptivity/Cycles": 9}, ranks=2).folder
    assert_same_rows(run(case, output=folder, settings=RESUME | few, ranks=3).rows, run(case).rows)


def test_a_continuation_is_taken_further(run):
    settings = {"Checkpointing/Steps between checkpoints": 1, "Solver/Continuation/Report at": 1e5}
    folder = run(CAVITY, "--no-checks", settings=settings | {"Ra": 1e5}).folder
    assert [row["Ra"] for row in run(CAVITY, output=folder, settings=settings | RESUME).rows] == [
        1e5, 1e6]


@pytest.mark.parametrize("adaptivity", [None, {"Maximum refinements": 1, "Cycles": 1}])
def test_a_finished_solution_starts_another_case(run, adaptivity):
    steady = run(conduction({
        "Physics": {"Heat transfer": {"Heat source": "-6*x"}}, "Discretization": {"Degree": 3},
        "Checkpointing": {}, "Adaptivity": {"Cycles": 2, "Refine fraction": 1}}), ranks=2)
    result = run(cooling({"Start from": steady.folder, "Initial conditions": None,
                          "Adaptivity": adaptivity,
                          "Postprocess": {"T": at("0.375, 0.3", "temperature")}}), ranks=3)
    assert result.rows[0]["T"] == approx(0.375**3)
    assert result.rows[0]["cells"] == (64 if adaptivity else 16)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 2]) + data[place + 1:]


@pytest.mark.parametrize("harm, cause", [
    (lambda data: data[:-1], "cut short"), (lambda data: data[:100], "cut short"),
    (lambda data: b"", "cut short"), (lambda data: flipped(data, len(data) - 9), "damaged"),
    (lambda data: flipped(data, 60), "damaged"), (lambda data: flipped(data, 31), "cut short"),
    (lambda data: flipped(data, 17), "format version"), (lambda data: b"set A = 1", "no checkpoint")])
def test_a_harmed_checkpoint_is_refused_and_the_one_before_it_serves(run, harm, cause):
    first = run(cooling())
    rows, path = first.rows, first.folder / "checkpoint"
    path.write_bytes(harm(path.read_bytes()))
    before = contents(first.folder)
    message = run(cooling(), output=first.folder, settings={"Resume computation": "auto"}, status=2,
                  ranks=2).err
    assert message.count(cause) == 1 and "checkpoint.previous" in message
    assert contents(first.folder) == before
    path.unlink()
    assert_same_rows(run(cooling(), output=first.folder, settings=RESUME).rows, rows)


@pytest.mark.parametrize("changes, cause", [
    ({"Mesh": {"Cells": "2, 8"}}, "another mesh"),
    ({"Mesh": {"Upper corner": "1, 1.001"}}, "another mesh"),
    ({"Dimension": "axisymmetric"}, "another mesh"), ({"Discretization": {"Degree": 3}}, "degree 2"),
    ({"Time": None}, "is transient"), ({"Physics": {"heat function": {}}}, "has the fields"),
    ({"Postprocess": {"more": at("0, 0", "x")}}, "other results")])
def test_the_checkpoint_of_another_case_is_refused(run, changes, cause):
    folder = run(cooling()).folder
    before = contents(folder)
    assert cause in run(cooling(changes), output=folder, settings=RESUME, status=2).err
    assert contents(folder) == before


def test_a_missing_checkpoint_is_an_error_unless_resuming_is_automatic(run):
    assert "no checkpoint" in run(cooling(), settings=RESUME, status=2).err
    assert run(cooling(), settings={"Resume computation": "auto"})["step"] == 10


def test_a_full_disk_harms_no_checkpoint(run):
    """A limit on the size of files stands for the disk. Only a checkpoint is that large."""
    case = cooling({"Mesh": {"Cells": "20, 20"}, "Output": {"Format": "none"}})
    folder = run(case).folder
    before = {file: file.read_bytes() for file in folder.glob("checkpoint*")}
    limit = os.path.getsize(folder / "checkpoint") // 2
    longer = RESUME | {"Time/End": 0.2}
    result = run(case, output=folder, settings=longer, status=3,
                 launcher=["prlimit", f"--fsize={limit}"])
    assert "Cannot write the checkpoint" in result.err
    assert {file: file.read_bytes() for file in folder.glob("checkpoint*")} == before
    assert [row["step"] for row in run(case, output=folder, settings=longer).rows] == list(range(21))


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_every_format_still_opens(run, fixture):
    folder = shutil.copytree(fixture, run.folder / "old")
    result = run(fixture / "case.prm", output=folder, settings=RESUME | {"Time/End": 1}, ranks=3)
    assert [row["elapsed"] for row in result.rows] == approx([step / 8 for step in range(9)])
    assert result.rows[5]["unknowns"] >= result.rows[4]["unknowns"] == 300
    assert result.out.count(": ok") == 2
