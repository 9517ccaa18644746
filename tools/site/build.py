"""Gathers the manual's pages and the generated ones, and runs Sphinx on them. See tools/build-site."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from case_pages import case_pages, find_uses
from interface_pages import interface_pages, run_doxygen
from model_pages import link_model_names, model_pages, read_models
from pages import ROOT, Pages, link_files

HERE = Path(__file__).parent
KATEX = Path("/usr/share/javascript/katex")


def front_page() -> str:
    """The README. Each of its parts of the manual becomes one of the sidebar."""
    readme = (ROOT / "README.md").read_text()
    trees = ""
    for part, body in re.findall(r"^### (.*)\n([^#]*)", readme, re.M):
        targets = re.findall(r"\]\(([^)#]*(?:\.md|/))\)", body)
        entries = "".join((target + "index" if target.endswith("/") else target) + "\n" for target in targets)
        trees += f"\n```{{toctree}}\n:caption: {part}\n:hidden:\n\n{entries}```\n"
    return readme + trees


def gather_pages() -> Pages:
    pages = {str(path.relative_to(ROOT)): path.read_text()
             for path in [ROOT / "CONTRIBUTING.md", *sorted((ROOT / "doc").rglob("*.md"))]}
    pages["index.md"] = front_page()
    models = read_models()
    uses = find_uses(models)
    pages |= model_pages(models, uses)
    pages = {name: link_model_names(name, text, models) for name, text in pages.items()}
    return link_files(pages | case_pages(uses) | interface_pages())


def write_source(source: Path) -> None:
    shutil.copytree(ROOT / "doc", source / "doc", ignore=shutil.ignore_patterns("*.md", "examples"))
    for name, text in gather_pages().items():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text(text)
    shutil.copy(HERE / "conf.py", source)
    shutil.copytree(HERE / "static", source / "static")
    shutil.copytree(KATEX / "fonts", source / "static/katex/fonts")
    for name in ("katex.min.js", "katex.min.css"):
        shutil.copy(KATEX / name, source / "static/katex")
    run_doxygen(source / "xml")


def build(site: Path) -> None:
    is_ours = (site / "searchindex.js").exists() and (site / "_static/typeset.js").exists()
    if site.exists() and not is_ours and (site.is_file() or any(site.iterdir())):
        sys.exit(f"{site} holds something other than this site. Give another folder.")
    with tempfile.TemporaryDirectory() as work:
        source, html = Path(work) / "source", Path(work) / "html"
        write_source(source)
        if subprocess.run([sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "-j", "auto",
                           "-d", f"{work}/trees", source, html]).returncode != 0:
            sys.exit("The site is not written, because of the warnings above.")
        if is_ours:
            shutil.rmtree(site)
        shutil.copytree(html, site, dirs_exist_ok=True)
    print(f"Open {site / 'index.html'}")


if __name__ == "__main__":
    build(Path(sys.argv[1]))
