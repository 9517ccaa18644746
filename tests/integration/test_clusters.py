"""Runs over two hosts, by mpirun and under Slurm, give the result of one rank."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

import pytest
from pytest import approx

from harness import ROOT, model, prm, read_table
from hosts import Hosts
from small_cases import lid

needs_root = pytest.mark.skipif(
    os.geteuid() != 0 or subprocess.run(["unshare", "--net", "--mount", "true"],
                                        capture_output=True).returncode != 0,
    reason="It takes root, with the right to make namespaces")


@pytest.fixture
def hosts():
    subprocess.run([ROOT / "tools/install-packages", "iproute2"], check=True)
    # The paths of Slurm's sockets must be short.
    with tempfile.TemporaryDirectory() as folder:
        pair = Hosts(Path(folder))
        try:
            pair.start()
            yield pair
        finally:
            pair.stop()


@needs_root
@pytest.mark.parametrize("entries, ranks_of_each", [
    ({"Mesh/Cells": "2, 2, 2", "Adaptivity/Cycles": 1, "Solver/Linear solver": "iterative",
      "Solver/Preconditioner": "coupled multigrid"}, 1),
    pytest.param({"Adaptivity/Maximum unknowns": 30000}, 2, marks=pytest.mark.full)])
def test_an_adaptive_yield_stress_flow_on_two_hosts(run, hosts, entries, ranks_of_each):
    case = ROOT / "tests/fixtures/scale/bingham-cube.prm"
    assert sorted(hosts.mpirun(1, "hostname").split()) == ["alpha", "beta"]
    out = hosts.mpirun(ranks_of_each, "convecta", case, "--output", "output",
                       *(f"--set={name}={value}" for name, value in entries.items()))
    last, alone = read_table(hosts.folder / "output/statistics.csv")[-1], run(case, settings=entries)
    assert f"{2 * ranks_of_each} ranks" in out and hosts.bytes_on_the_wire() > 1e6
    assert last["unknowns"] == alone["unknowns"] and last["force"] == approx(alone["force"], rel=1e-9)


@pytest.mark.full
@needs_root
def test_the_manuals_slurm_script_stops_at_its_time_limit_and_resumes(run, hosts):
    subprocess.run([ROOT / "tools/install-packages", "slurm-wlm", "munge"], check=True)
    script, = re.findall(r"```sh\n(#!/bin/bash\n#SBATCH.*?)```", (ROOT / "doc/clusters.md").read_text(), re.S)
    (hosts.folder / "job.sh").write_text(script)
    case = lid({"Additional shared libraries": ROOT / "tests/plugins/pause.cc",
                "Mesh": {"Global refinements": 2}, "Materials": {"fluid": {"Viscosity": 0.01}},
                "Solver": {"Linear solver": "iterative", "Preconditioner": "coupled multigrid"},
                "Time": {"End": 2, "Step": 0.02}, "Postprocess": {"pause": model("pause")}})
    (hosts.folder / "case.prm").write_text(prm(case) + "\n")
    hosts.start_slurm(cores=2)

    def submit(*options):
        # The script asks for its signal five minutes before the limit.
        hosts.run("alpha", "sbatch", "--wait", "--output=job.log", "--nodes=2", *options, "job.sh",
                  check=False)
        log, table = (hosts.folder / "job.log").read_text(), hosts.folder / "output/statistics.csv"
        assert table.exists(), log
        return log, read_table(table)

    log, rows = submit("--ntasks-per-node=1", "--time=6", "--export=ALL,PAUSE=1")
    assert 0 < rows[-1]["time"] < 2 and (hosts.folder / "output/checkpoint").exists(), log
    log, rows = submit("--ntasks-per-node=2")
    alone = run(case)
    assert "Resum" in log and "4 ranks" in log and hosts.bytes_on_the_wire() > 1e6, log
    assert [row["time"] for row in rows] == approx([row["time"] for row in alone.rows])
    assert [row["u"] for row in rows] == approx([row["u"] for row in alone.rows], rel=1e-7)
