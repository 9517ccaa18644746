"""The manual as a site: its links, its search and its equations, in a browser with no network."""

import html
import re
import subprocess
from urllib.parse import unquote, urlsplit

import pytest

from browser import chromium
from harness import ROOT

KINDS_WITH_EQUATIONS = {"advection scheme", "analysis", "boundary condition", "continuation method",
                        "material", "physics", "postprocessor", "refinement indicator", "slip law"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Any warning fails the build."""
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([ROOT / "tools/build-site", folder], check=True)
    return folder


def shown(site, page, query=""):
    return chromium((site / page).as_uri() + query, site / "profile", "--virtual-time-budget=20000",
                    "--dump-dom")


def test_each_model_has_its_equation():
    def headings(name, level):
        return set(re.findall(rf"^{level} (.*) \((.*)\)$", (ROOT / "doc" / name).read_text(), re.M))

    assert headings("equations.md", "##") == {(name, kind) for name, kind in headings("models.md", "###")
                                              if kind in KINDS_WITH_EQUATIONS}


@pytest.mark.full
def test_no_link_is_broken_and_nothing_comes_from_the_network(site):
    pages = {path: path.read_text() for path in site.rglob("*.html")}
    for path, text in pages.items():
        for tag, address in set(re.findall(r'<(\w+) [^>]*?(?:href|src)="([^"]*)"', text)):
            if "//" in address:
                assert tag == "a", (path, address)
                continue
            _, _, file, _, anchor = map(unquote, urlsplit(html.unescape(address)))
            target = (path.parent / file).resolve() if file else path
            assert target.is_file(), (path, address)
            assert not anchor or f'id="{anchor}"' in pages[target], (path, address)


@pytest.mark.full
def test_a_search_finds_the_yield_stress(site):
    results = shown(site, "search.html", "?q=yield+stress").split('<ul class="search">')[1]
    assert "doc/rheology.html#yield-stress" in re.findall(r'href="([^"]*)"', results)[0]
    assert "model-material-bingham.html" in results


@pytest.mark.full
def test_all_equations_are_typeset(site):
    equations = [equation for path in site.rglob("*.html")
                 for equation in re.findall(r'<(?:div|span) class="math [^>]*>[^<]*</\w+>', path.read_text())]
    page = (site / "doc/heat.html").read_text()
    (site / "doc/all.htm").write_text(page.replace("</article>", "".join(equations) + "</article>"))
    text = shown(site, "doc/all.htm")
    assert not re.findall(r'class="katex-error"[^>]*|mathcolor="#cc0000">.{40}', text)
    assert text.count('<span class="katex">') > len(equations) > 1000


@pytest.mark.full
def test_the_generated_pages_have_their_parts(site):
    model = (site / "doc/model-material-power-law.html").read_text()
    assert all(part in model for part in ('class="math', "Consistency", "flow/power-law-pipe.prm.html"))
    assert "slip-channel" not in model and "heated-cavity" not in model
    header = (site / "framework/include/convecta/point.h.html").read_text()
    assert "The outward unit normal on a face" in header and "evaluate_property" not in header
    parts = re.findall(r'class="caption-text">(.*?)<', (site / "index.html").read_text())
    assert parts == ["Tutorials", "How-to", "Theory", "Reference"]
