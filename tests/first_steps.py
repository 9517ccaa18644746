"""Follows the README and the tutorials in a clone of the last commit, and runs each command that they show.

A block of parameters after the words "Save this as `NAME`" becomes that file. A page with a folder
of its own name starts in a copy of that.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "integration"))
from harness import ENVIRONMENT, ROOT  # noqa: E402

# CI itself runs this one.
LEFT_OUT = "./quickstart test"


def follow(page, folder, environment):
    """All commands of a page share one shell."""
    if page.with_suffix("").is_dir():
        shutil.copytree(page.with_suffix(""), folder, dirs_exist_ok=True)
    lines = []
    for name, language, block in re.findall(r"(?:Save this as `(\S+)`[^`]*)?```(\w*)\n(.*?)```",
                                            page.read_text(), re.S):
        if name:
            (folder / name).write_text(block)
        if language == "sh":
            lines += [line for line in block.splitlines() if not line.startswith(LEFT_OUT)]
    assert lines or "```cpp" in page.read_text(), page
    subprocess.run(["bash", "-exc", "\n".join(lines)], cwd=folder, env=environment, check=True)


with tempfile.TemporaryDirectory() as work:
    clone = Path(work) / "clone"
    subprocess.run(["git", "clone", "--quiet", f"file://{ROOT}", clone], check=True)
    own = ENVIRONMENT | {"CONVECTA_CACHE": f"{work}/cache"}
    follow(clone / "README.md", clone, own)
    for tutorial in sorted((clone / "doc/tutorials").glob("*.md")):
        follow(tutorial, Path(tempfile.mkdtemp(dir=work)),
               own | {"PATH": f"{clone}/build:{Path(sys.executable).parent}:{os.environ['PATH']}"})
