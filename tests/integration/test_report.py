"""report.html, as a browser reads and draws it."""

import base64
import csv
import io
import xml.dom.minidom
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from browser import chromium
from harness import CASES, at, model
from small_cases import conduction

NAME = """=<img src=x onerror=alert(1)>&amp; "it's" </td></svg>%s"""


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.pictures, self.addresses = [], [], {}, []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for key,
                           value in attributes if key in ("src", "href") or key.startswith("on")]
        if tag == "img":
            own = dict(attributes)
            png = base64.b64decode(own["src"].split(",")[1])
            self.pictures[own["alt"]] = np.array(Image.open(io.BytesIO(png)), int)

    def handle_data(self, data):
        self.texts.append(data.strip())


def browse(folder, *options):
    return chromium((folder / "report.html").as_uri(), folder / "profile", *options)


def read(folder):
    return Page((folder / "report.html").read_text())


def test_a_browser_shows_the_pictures_and_keeps_typed_names_as_text(run):
    result = run(conduction({
        "Time": {"End": 1, "Step": 0.25}, "Initial conditions": {"temperature": 0},
        "Materials": {"solid": {"Density": 1, "Specific heat": 1}},
        "Postprocess": {NAME: at("0.5, 0.5", "temperature") | {"At least": 7},
                        "a<b>": model("line", Start="0, 0", End="1, 1",
                                      Expressions="temperature < 1")}}), status=1, ranks=2)
    page = Page(browse(result.folder, "--dump-dom"))
    assert page.texts.count(NAME) == 2 and {"a<b>: temperature < 1", "at least 7: MISSED"} <= set(page.texts)
    assert {"Histories", "Samples", "Solver"} <= set(page.texts) and not {"script", "b",
                                                                          "link"} & set(page.tags)
    assert [address[:14] for address in page.addresses] == ["data:image/png"] * 2

    browse(result.folder, "--window-size=1200,900", f"--screenshot={result.folder}/shot.png")
    colours = np.array(Image.open(result.folder / "shot.png").convert("RGB")).reshape(-1, 3)
    assert set(map(tuple, page.pictures["temperature"][200])) <= set(map(tuple, colours))

    with open(result.folder / "results.csv") as file:
        assert next(csv.DictReader(file))["result"] == "'" + NAME
    assert xml.dom.minidom.parse(str(result.folder / "solution.pvd")).getElementsByTagName("DataSet")


@pytest.mark.parametrize("dim", [2, 3])
def test_pictures_do_not_depend_on_the_ranks(run, dim):
    one, three = (read(run(conduction(dim=dim), ranks=ranks).folder).pictures for ranks in (1, 3))
    for name in ("temperature", "mesh and degree"):
        assert np.mean(np.abs(one[name] - three[name]) > 3) < 2e-3
    green = one["temperature"][one["temperature"].shape[0] // 2, 5:100, 1]
    green = np.median([green[:-2], green[1:-1], green[2:]], axis=0)[::4]  # Without the contour lines.
    assert np.all(np.diff(green) * (green[-1] - green[0]) >= 0) and green[-1] != green[0]


def test_an_adaptive_run_shows_its_degrees_and_its_convergence(run):
    page = read(run(CASES / "conduction/l-shape.prm", "--no-checks",
                    settings={"Adaptivity/Maximum unknowns": 1500}).folder)
    assert {"Adaptive convergence", "estimated error"} <= set(page.texts)
    picture = page.pictures["mesh and degree"]
    assert np.mean(np.all(picture == 255, axis=2)) == approx(0.25, abs=0.01)
    assert len(np.unique(picture.reshape(-1, 3), axis=0)) > 4


def test_a_failed_run_says_why(run):
    page = read(run(conduction({"Physics": {"Heat transfer": {"Heat source": "100*exp(temperature)"}}}),
                    status=3).folder)
    assert any(text.startswith("The run failed. The nonlinear solver failed.") for text in page.texts)


@pytest.mark.parametrize("arguments, text", [
    (["study", CASES / "conduction/l-shape.prm", "--set", "Adaptivity/Maximum unknowns=300"], "adaptive hp"),
    (["rheometer", CASES / "viscoelastic/ptt-channel.prm"], "storage_modulus"),
    (["fit", CASES / "analysis/carreau-fit.prm", CASES / "analysis/flow-curve.csv"],
     "viscosity, measured and fitted")])
def test_the_commands_plot(run, arguments, text):
    run.program(*arguments, "--output", "out")
    page = read(run.folder / "out")
    assert text in page.texts and "svg" in page.tags


def lines_across(row):
    """The places of the single pixels that differ much from both of their neighbours."""
    green = row[:, 1]
    steps = np.minimum(abs(green[1:-1] - green[:-2]), abs(green[1:-1] - green[2:]))
    return (np.nonzero(steps > 30)[0] + 1.5) / len(green)


def test_contour_lines_lie_at_tenths(run):
    picture = read(run(conduction()).folder).pictures["temperature"]
    assert lines_across(picture[100]) == approx(np.arange(1, 10) / 10, abs=0.005)


def test_the_streamlines_of_a_rotation_are_circles(run):
    picture = read(run(conduction({"Physics": {"Given flow": {"Velocity": "0.5 - y, x - 0.5"}}, "Materials": {
        "solid": {"Density": 1, "Specific heat": 1}}}), ranks=2).folder).pictures["velocity, magnitude"]
    radii = [abs(places[(places > 0.55) & (places < 0.97)] - 0.5)
             for places in (lines_across(picture[200]), lines_across(picture[:, 200]))]
    assert len(radii[0]) >= 5 and radii[0] == approx(radii[1], abs=0.005)


def test_a_yield_stress_shows_its_plug(run):
    result = run(CASES / "flow/bingham-channel.prm")
    picture = read(result.folder).pictures["unyielded"]
    is_plug = picture[:, picture.shape[1] // 2, 0] > 200
    assert 0.1 < np.mean(is_plug) < 0.9 and np.count_nonzero(np.diff(is_plug)) <= 2


def test_a_yield_stress_needs_no_flow(run):
    law = model("bingham", Yield_stress=1, Plastic_viscosity=1)
    result = run(conduction({"Materials": {"solid": {"Viscosity": law}}}))
    assert "unyielded" not in read(result.folder).pictures
