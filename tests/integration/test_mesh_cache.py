"""A Gmsh script is meshed once, until anything changes that its mesh depends on."""

import re

import pytest
from pytest import approx

PLATE = """DefineConstant[L = 1]; SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, L, %s};
Physical Surface("plate") = {1}; Mesh.MeshSizeMax = 0.5;
"""


def area(run, *options, cache="cache"):
    report = run.program("mesh", "plate.geo", *options,
                         environment={"CONVECTA_CACHE": str(run.folder / cache)}).stdout
    return float(re.search(r"Volume: +(\S+)", report)[1])


def cached(run):
    """A file that is written anew gets another inode."""
    return {file: file.stat().st_ino for file in run.folder.glob("cache/*")}


def test_a_script_is_meshed_again_only_when_it_or_a_constant_changes(run):
    (run.folder / "plate.geo").write_text(PLATE % 2)
    assert area(run) == approx(2)
    first = cached(run)
    assert area(run, "--set", "unused=3") == approx(2)
    assert cached(run) == first and len(first) == 1
    assert area(run, "--set", "L=3") == approx(6)
    (run.folder / "plate.geo").write_text(PLATE % 5)
    assert area(run) == approx(5) and len(cached(run)) == 3


def test_a_script_that_reads_another_file_follows_it(run):
    (run.folder / "plate.geo").write_text('Include "sizes.geo";\n' + PLATE % "H")
    for height in (2, 3):
        (run.folder / "sizes.geo").write_text(f"H = {height};\n")
        assert area(run) == approx(height)


@pytest.mark.parametrize("damage", [lambda data: data[:len(data) // 2], lambda data: data[:-9] + b"9" * 9],
                         ids=["cut", "changed"])
def test_a_damaged_cache_is_replaced(run, damage):
    (run.folder / "plate.geo").write_text(PLATE % 2)
    area(run)
    file, = cached(run)
    damaged = damage(file.read_bytes())
    file.write_bytes(damaged)
    assert area(run) == approx(2) and file.read_bytes() != damaged


def test_a_cache_that_cannot_be_written_does_no_harm(run):
    (run.folder / "plate.geo").write_text(PLATE % 2)
    assert area(run, cache="plate.geo/cache") == approx(2)
