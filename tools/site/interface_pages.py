"""The reference of the plugin interface: a page for each header, through Doxygen and Breathe."""

import re
import subprocess
from pathlib import Path

from pages import NOT_IN_SIDEBAR, ROOT, Pages, opening_comment, way

INDEX = "framework/include/convecta/index.md"
FOLDERS = {"What every plugin needs": ROOT / "framework/include/convecta",
           "What the families of equations share": ROOT / "physics-plugins/include/convecta",
           "Rarer calls and further kinds": ROOT / "framework/include/convecta/advanced"}
SECOND_NAME = "Another path to this header"

DOXYGEN_SETTINGS = """
GENERATE_HTML = NO
GENERATE_LATEX = NO
GENERATE_XML = YES
XML_PROGRAMLISTING = NO
XML_NS_MEMB_FILE_SCOPE = YES
EXTRACT_ALL = YES
EXCLUDE_SYMBOLS = internal CONVECTA_JOIN* CONVECTA_INTERFACE
MACRO_EXPANSION = YES
EXPAND_ONLY_PREDEF = YES
PREDEFINED = __attribute__(x)=
AUTOLINK_SUPPORT = NO
QUIET = YES
WARN_AS_ERROR = FAIL_ON_WARNINGS
"""


def headers_in(folder: Path) -> list[Path]:
    return [header for header in sorted(folder.glob("*.h")) if SECOND_NAME not in opening_comment(header)]


def run_doxygen(output: Path) -> None:
    inputs = " ".join(f'"{header}"' for folder in FOLDERS.values() for header in headers_in(folder))
    subprocess.run(["doxygen", "-"], input=f'{DOXYGEN_SETTINGS}INPUT = {inputs}\nXML_OUTPUT = "{output}"\n',
                   cwd=output.parent, text=True, check=True)
    # Breathe would declare a namespace anew on each page, and show private members.
    unwanted = r'<innernamespace .*?</innernamespace>|<sectiondef kind="(?:private|friend).*?</sectiondef>'
    for path in output.glob("*.xml"):
        path.write_text(re.sub(unwanted, "", path.read_text(), flags=re.S))


def interface_pages() -> Pages:
    pages: Pages = {}
    index = ("# Plugin interface\n\nThis is generated from the headers. All is in the namespace `convecta`. "
             f"[Writing plugins]({way(INDEX, 'doc/plugins.md')}) says what to use when.\n")
    for title, folder in FOLDERS.items():
        index += f"\n## {title}\n\n| header | what it has |\n| --- | --- |\n"
        for header in headers_in(folder):
            page, name = f"{header.relative_to(ROOT)}.md", header.as_posix().rpartition("include/")[2]
            index += f"| [{header.name}]({way(INDEX, page)}) | {opening_comment(header)} |\n"
            pages[page] = (f"{NOT_IN_SIDEBAR}# {header.name}\n\n{opening_comment(header)}\n\n"
                           f"```cpp\n#include <{name}>\n```\n\n"
                           f"```{{eval-rst}}\n.. doxygenfile:: {header.name}\n```\n")
    return pages | {INDEX: index}
