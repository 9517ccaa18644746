"""Runs clang-tidy on all sources of a build, and remembers what has passed.

Nearly all of its time goes into deal.II's headers, so the sources of each folder are checked as one
file, and so are all below a folder in JOINED. Their private names must therefore differ from each other.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "convecta" / "clang-tidy"
JOINED = [ROOT / name for name in (
    "materials", "physics-plugins", "framework/app", "framework/kernel/solvers", "framework/kernel/assembly")]


def flags_of(command: str) -> list[str]:
    """Without GCC's precompiled header and its code generation options."""
    command = command.replace("-isystem ", "-isystem")
    return [word for word in shlex.split(command) if re.match(r"-(I|isystem|D|std=)", word)]


def sources_of(file: Path, build: Path) -> list[Path]:
    """A file of a unity build stands for those that it includes."""
    if build not in file.parents:
        return [file]
    return [Path(name) for name in re.findall(r'#include "(.*\.cc)"', file.read_text())]


def check(folder: Path, sources: list[Path], flags: list[str], build: Path) -> bool:
    batch = build / "tidy" / ("-".join(folder.relative_to(ROOT).parts) + ".cc")
    batch.parent.mkdir(exist_ok=True)
    batch.write_text("".join(f'#include "{source}" // NOLINT\n' for source in sorted(sources)))

    key = hashlib.sha256(subprocess.check_output(["clang-tidy", "--version"]))
    key.update(" ".join(flags).replace(str(ROOT), "").encode())
    rule = subprocess.check_output(["c++", "-MM", *flags, str(batch)], text=True)
    for file in [ROOT / ".clang-tidy", *map(Path, shlex.split(rule.replace("\\\n", " "))[2:])]:
        key.update(file.read_bytes())
    mark = CACHE / key.hexdigest()
    if mark.exists():
        return True

    result = subprocess.run(["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(batch),
                             "--", *flags], text=True, capture_output=True)
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
        return False
    CACHE.mkdir(parents=True, exist_ok=True)
    mark.touch()
    return True


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    sources: dict[Path, list[Path]] = {}
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for source in sources_of(Path(entry["file"]), build):
            folder = next((joined for joined in JOINED if joined in source.parents), source.parent)
            if source not in sources.setdefault(folder, []):
                sources[folder].append(source)
            flags.setdefault(folder, flags_of(entry["command"]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(lambda folder: check(folder, sources[folder], flags[folder], build),
                               sorted(sources, key=lambda folder: -len(sources[folder]))))
    print(f"clang-tidy: {sum(passed)} of {len(passed)} folders are clean")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
