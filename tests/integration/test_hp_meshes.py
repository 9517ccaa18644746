"""The random hp meshes of the unit tests hold on any number of ranks, and are the same meshes."""

import re
import subprocess

import pytest

from harness import ENVIRONMENT, command


def sizes(ranks):
    process = subprocess.run([*command(ranks, "unit_tests"), "--gtest_filter=*RandomMesh*"],
                             env=ENVIRONMENT, text=True, capture_output=True, timeout=3000)
    assert process.returncode == 0, process.stdout + process.stderr
    return re.findall(r"Sizes of \w+(?: \d+/\d+)+", process.stdout)


@pytest.mark.parametrize("counts", [[2], pytest.param([3, 4], marks=pytest.mark.full)])
def test_cells_and_unknowns_do_not_depend_on_the_ranks(counts):
    first = sizes(1)
    assert len(first) == 9
    assert [sizes(ranks) for ranks in counts] == [first] * len(counts)
