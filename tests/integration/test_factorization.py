"""The direct solver on several ranks, and in stages."""

import subprocess

import pytest

from harness import ENVIRONMENT, command


@pytest.mark.parametrize("ranks", [2, 3])
def test_factors_on_several_ranks(ranks):
    process = subprocess.run([*command(ranks, "unit_tests"), "--gtest_filter=Factorization.*"],
                             env=ENVIRONMENT, text=True, capture_output=True, timeout=900)
    assert process.returncode == 0 and "[       OK ]" in process.stdout, process.stdout + process.stderr
