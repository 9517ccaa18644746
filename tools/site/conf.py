"""Sphinx's settings. build.py copies this beside the gathered pages."""

from typing import Any

from pygments.lexer import RegexLexer, bygroups
from pygments.token import Comment, Keyword, Name, String, Text

project = "Convecta"
html_title = "Convecta"
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_use_index = False
highlight_language = "prm"

extensions = ["myst_parser", "breathe"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_update_mathjax = False
smartquotes = False

breathe_projects = {"convecta": "xml"}
breathe_default_project = "convecta"
breathe_domain_by_extension = {"h": "cpp"}
breathe_show_include = False
toc_object_entries_show_parents = "hide"

# Sphinx marks up the equations for MathJax. The copy of KaTeX typesets them in its place.
mathjax_path = "katex/katex.min.js"
mathjax_options = {"defer": "defer"}
html_static_path = ["static"]
html_js_files = ["typeset.js", "ranking.js"]
html_css_files = ["katex/katex.min.css", "site.css"]


class ParameterFileLexer(RegexLexer):  # type: ignore[misc]
    tokens = {"root": [(r"#.*", Comment),
                       (r"^( *)(subsection|end|include)\b([^#\n]*)", bygroups(Text, Keyword, Name.Class)),
                       (r"^( *)(set )([^=\n]*=)([^#\n]*)", bygroups(Text, Keyword, Text, String)),
                       (r"[^#\n]+|\n", Text)]}


def display_math(_app: Any, _name: str, source: list[str]) -> None:
    """GitHub's block of math is a directive here."""
    source[0] = source[0].replace("```math\n", "```{math}\n\n")


def setup(app: Any) -> None:
    app.add_lexer("prm", ParameterFileLexer)
    app.connect("source-read", display_math)
