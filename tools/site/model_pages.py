"""A page for each model, from its declaration in doc/models.md and its equation in doc/equations.md."""

import itertools
import re
from typing import NamedTuple

from pages import NOT_IN_SIDEBAR, ROOT, Pages, outside_code_blocks, way

EXCLUSIONS = "## Features that exclude each other"


class Model(NamedTuple):
    name: str
    kind: str
    summary: str
    declaration: str

    @property
    def page(self) -> str:
        """It lies beside equations.md, whose links it takes over."""
        return "doc/" + re.sub(r"\W", "-", f"model {self.kind} {self.name}") + ".md"


# The models of each case, by its path from the root of the repository.
Uses = dict[str, set[Model]]


def sections(text: str, level: str) -> dict[tuple[str, str], str]:
    """The text under each heading "NAME (KIND)"."""
    found = re.findall(rf"^{level} (.*) \((.*)\)\n((?:[^#\n].*\n|\n)*)", text, re.M)
    return {(name, kind): body.strip() for name, kind, body in found}


def as_text(markdown: str) -> str:
    """A declaration's help is plain text, in which a star or a bracket is no markup."""
    return re.sub(r"`[^`]*`|([*<\[$\\])", lambda found: "\\" + found[1] if found[1] else found[0], markdown)


def read_models() -> list[Model]:
    return [Model(name, kind, *as_text(body).partition("\n\n")[::2])
            for (name, kind), body in sections((ROOT / "doc/models.md").read_text(), "###").items()]


def model_page(model: Model, equation: str | None, cases: list[str]) -> str:
    parts = [f"{NOT_IN_SIDEBAR}# {model.name} ({model.kind})", model.summary]
    if equation:
        parts += ["## Equation", equation, "Common [symbols](equations.md) are the same for all models."]
    parts.append(re.sub(r"^([A-Z][a-z ]*):$", r"## \1", model.declaration, flags=re.M))
    if cases:
        parts += ["## Cases that use it", "\n".join(
            f"- [{case.removeprefix('prm-files/')}]({way(model.page, case)})" for case in cases)]
    return "\n\n".join(parts) + "\n"


def index_page(models: list[Model]) -> str:
    text = "# Models\n\nEach model has a page with its equation, its entries, and the cases that use it.\n"
    for kind, members in itertools.groupby(models, lambda model: model.kind):
        text += f"\n## Kind: {kind}\n\n| model | what it is |\n| --- | --- |\n"
        for model in members:
            summary = model.summary.replace("|", "\\|").replace("\n", " ")
            text += f"| [{model.name}]({way('doc/models.md', model.page)}) | {summary} |\n"
    return text + "\n" + EXCLUSIONS + (ROOT / "doc/models.md").read_text().split(EXCLUSIONS)[1]


def model_pages(models: list[Model], uses: Uses) -> Pages:
    """They take the place of the two long pages."""
    text = (ROOT / "doc/equations.md").read_text()
    equations = sections(text, "##")
    pages = {model.page: model_page(model, equations.get((model.name, model.kind)),
                                    [case for case in uses if model in uses[case]]) for model in models}
    preface = text.split("\n## ")[0] + "\nEach equation is on the page of its [model](models.md).\n"
    return pages | {"doc/models.md": index_page(models), "doc/equations.md": preface}


def link_model_names(page: str, text: str, models: list[Model]) -> str:
    """Only a name that can mean nothing else: `velocity` is a field too."""
    names = [model.name for model in models]
    targets = {model.name: model.page for model in models if names.count(model.name) == 1
               and (" " in model.name or model.kind == "material") and model.page != page}

    def linked(found: re.Match[str]) -> str:
        return f"[{found[0]}]({way(page, targets[found[1]])})" if found[1] in targets else found[0]

    headings_and_links = r"^#.*|\[[^]\n]*\]\("
    return outside_code_blocks(
        text, lambda part: re.sub(headings_and_links + r"|`([^`\n]*)`", linked, part, flags=re.M))
