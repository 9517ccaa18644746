"""A page for each shipped case, and which models it uses."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from model_pages import Model, Uses
from pages import NOT_IN_SIDEBAR, ROOT, Pages, listing, opening_comment, way

# The kind of the instances in a section. Each is named after its model unless it sets one.
INSTANCES = {("physics",): "physics", ("boundary conditions",): "boundary condition",
             ("postprocess",): "postprocessor", ("adaptivity", "indicators"): "refinement indicator",
             ("mesh", "curved boundaries"): "curved surface", ("solver", "preconditioners"): "preconditioner"}
# The kind of the model that an entry names.
ENTRIES = {"generator": "mesh generator", "method": "continuation method", "convection": "advection scheme",
           "preconditioner": "coupled preconditioner"}
READERS = {".geo": "gmsh script", ".msh": "gmsh"}

Sections = dict[tuple[str, ...], dict[str, str]]


def folded(name: str) -> str:
    return " ".join(name.lower().replace("-", " ").split())


def statements(path: Path) -> Iterator[tuple[str, str]]:
    for line in path.read_text().replace("\\\n", " ").splitlines():
        word, _, rest = line.split("#")[0].strip().partition(" ")
        if word == "include":
            yield from statements(path.parent / rest.strip())
        else:
            yield word, rest


def read_sections(path: Path) -> Sections:
    place: tuple[str, ...] = ()
    sections: Sections = {place: {}}
    for word, rest in statements(path):
        if word == "subsection":
            place += (folded(rest),)
            sections.setdefault(place, {})
        elif word == "end":
            place = place[:-1]
        elif word == "set":
            name, _, value = rest.partition("=")
            sections[place][folded(name)] = folded(value)
    return sections


def named_models(sections: Sections) -> Iterator[tuple[str, str]]:
    """Kinds and names, among which are all that the case uses."""
    for place, entries in sections.items():
        if place[:-1] in INSTANCES:
            yield INSTANCES[place[:-1]], entries.get("model", place[-1])
        elif "model" in entries:
            yield "slip law" if place[0] == "boundary conditions" else "material", entries["model"]
        elif len(place) == 1:
            yield from ((kind, place[0]) for kind in ("analysis", "experiment"))
        yield from ((kind, entries[name]) for name, kind in ENTRIES.items() if name in entries)
    mesh = sections.get(("mesh",), {})
    if "file" in mesh:
        yield "mesh reader", READERS.get(Path(mesh["file"]).suffix, "")
    elif mesh and "generator" not in mesh:
        yield "mesh generator", "box"


def find_uses(models: list[Model]) -> Uses:
    known = {(model.kind, folded(model.name)): model for model in models}
    return {str(path.relative_to(ROOT)): {known[named] for named in named_models(read_sections(path))
                                          if named in known}
            for path in sorted((ROOT / "prm-files").rglob("*.prm"), key=lambda path: path.with_suffix(""))}


def first_sentence(case: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])", opening_comment(ROOT / case))[0]


def case_page(case: str, models: set[Model]) -> str:
    name = case.removeprefix("prm-files/").removesuffix(".prm")
    links = [f"[{model.name}]({way(case, model.page)})" for model in sorted(models)]
    beside = [f"[{path.name}]({path.name})" for path in sorted((ROOT / case).parent.iterdir())
              if re.search(rf"(=|include) *{re.escape(path.name)}", (ROOT / case).read_text())]
    return (f"{NOT_IN_SIDEBAR}# {name}\n\nCopy it with `convecta examples {name}`. It uses "
            f"{', '.join(links + beside)}.\n\n{listing(ROOT / case)}")


def case_pages(uses: Uses) -> Pages:
    index = "# Cases\n\nEach holds its expected values, and names their source.\n"
    for folder, cases in itertools.groupby(uses, lambda case: Path(case).parent.name):
        index += f"\n## {folder}\n\n| case | what it is |\n| --- | --- |\n"
        index += "".join(f"| [{Path(case).stem}]({way('prm-files/index.md', case)}) "
                         f"| {first_sentence(case)} |\n" for case in cases)
    return {case + ".md": case_page(case, uses[case]) for case in uses} | {"prm-files/index.md": index}
