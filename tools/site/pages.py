"""What the generators of pages share, and the pages that show a file of the repository."""

import itertools
import os
import re
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# The Markdown of each page, by its path from the root of the repository.
Pages = dict[str, str]

# A page that starts with this is left out of the sidebar.
NOT_IN_SIDEBAR = "---\norphan: true\n---\n"
LANGUAGES = {".cc": "cpp", ".h": "cpp", ".py": "python", ".prm": "prm"}


def way(page: str, target: str) -> str:
    return os.path.relpath(target, os.path.dirname(page) or ".")


def outside_code_blocks(text: str, change: Callable[[str], str]) -> str:
    pieces = re.split(r"(^```.*?^```$)", text, flags=re.M | re.S)
    pieces[::2] = map(change, pieces[::2])
    return "".join(pieces)


def opening_comment(path: Path) -> str:
    """That of a header or a case, as one line in which nothing is markup."""
    mark = "//" if path.suffix == ".h" else "#"
    lines = itertools.takewhile(lambda line: line.startswith(mark), path.read_text().splitlines())
    return re.sub(r"([*<\[$|\\])", r"\\\1", " ".join(line.lstrip(mark + " ") for line in lines))


def listing(path: Path) -> str:
    return f"```{LANGUAGES.get(path.suffix, 'text')}\n{path.read_text().rstrip()}\n```\n"


def link_files(pages: Pages) -> Pages:
    """A link to a file that is no page gets one that shows it. A link to a folder goes to its index."""
    listings: Pages = {}

    def relink(page: str, link: re.Match[str]) -> str:
        target = os.path.normpath(os.path.join(os.path.dirname(page), link[1]))
        if target == "README.md":
            return f"]({way(page, 'index.md')})"
        if link[1].endswith("/"):
            return f"]({link[1]}index.md)"
        is_download = target.startswith("doc/") and target.endswith((".csv", ".txt"))
        if is_download or target.endswith((".md", ".png")) or not (ROOT / target).is_file():
            return link[0]
        listings[target + ".md"] = f"{NOT_IN_SIDEBAR}# `{target}`\n\n{listing(ROOT / target)}"
        return f"]({link[1]}.md)"

    def linked(page: str) -> str:
        return outside_code_blocks(
            pages[page], lambda text: re.sub(r"\]\(([^)#: ]+)\)", lambda link: relink(page, link), text))

    changed = {page: linked(page) for page in pages}
    return listings | changed
