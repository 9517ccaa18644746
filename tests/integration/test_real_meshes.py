"""Other people's meshes, from the folder that CONVECTA_REAL_MESHES names, by its MANIFEST.tsv."""

import csv
import os
import re
from pathlib import Path

import pytest
from pytest import approx

from harness import ROOT
from mesh_cases import Report, linear_field

FOLDER = Path(os.environ.get("CONVECTA_REAL_MESHES", ROOT.parent / "shared/meshes/real"))


def manifest():
    if not FOLDER.is_dir():
        return []
    with open(FOLDER / "MANIFEST.tsv", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def names_in(text):
    bare = re.sub(r"\(\d+\)|elementary only: |side sets |nset:|surface:", "", text)
    return {name.strip() for name in re.split(";|=|->", bare)}


@pytest.mark.parametrize("row", [pytest.param(row, id=row["file"]) for row in manifest()])
def test_a_mesh_has_its_volume_and_names_and_holds_a_linear_field(run, row):
    report = Report(run, FOLDER / row["file"])
    assert report.volume == approx(float(row["volume"] or report.volume), rel=1e-9)
    assert names_in(row["regions"]) <= set(report.regions)
    assert names_in(row["boundaries"]) <= set(report.boundaries)
    for ranks in (1, 2):
        result = run(linear_field(FOLDER / row["file"], row["dimension"]), ranks=ranks)
        assert result["error"] < 1e-8
        assert result["volume"] == approx(report.volume, rel=1e-10)
