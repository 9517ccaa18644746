"""Finds the program, and calls it with a list of arguments."""

import numbers
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from .errors import ConvectaError, InputError, RunError

PathLike = str | os.PathLike[str]
Error = TypeVar("Error", bound=ConvectaError)

DONE, CHECK_MISSED, BAD_INPUT = 0, 1, 2
LINES_OF_A_CRASH = 20


def find_program() -> str:
    """CONVECTA_PROGRAM, or the one that came with this package, or the one on the PATH."""
    if chosen := os.environ.get("CONVECTA_PROGRAM"):
        places = [chosen]
    else:
        # In a build folder the package is a link, so its path is not resolved.
        package = os.path.dirname(os.path.abspath(__file__))
        places = [os.path.normpath(os.path.join(package, way))
                  for way in ("../../convecta", "../../../../bin/convecta")] + ["convecta"]
    for place in places:
        if found := shutil.which(place):
            return found
    raise ConvectaError(f'There is no program "{places[-1]}". Put its folder on the PATH, or set '
                        "CONVECTA_PROGRAM to its file.")


def as_entry(value: object) -> str:
    """The text of a value in a parameter file. A number keeps all its digits."""
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays.
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, (list, tuple, range)):
        return ", ".join(map(as_entry, value))
    raise TypeError(f"An entry takes a number, a text, a path, a bool or a list of them, not {value!r}.")


def common_options(output: PathLike | None, settings: Mapping[str, object] | None, checks: bool,
                   strict: bool) -> list[str]:
    options = [f"--set={name}={as_entry(value)}" for name, value in (settings or {}).items()]
    if output is not None:
        options.append(f"--output={os.fspath(output)}")
    return options + ["--no-checks"] * (not checks) + ["--strict"] * strict


def case_argument(case: PathLike) -> str:
    """With a folder before it, no name is taken for a command or an option."""
    return os.path.join(os.curdir, case)


@dataclass(frozen=True)
class Ending:
    """How a call has ended."""

    status: int
    out: str
    err: str

    @property
    def folder(self) -> Path | None:
        """None unless the program has come to its end."""
        found = re.search(r"^The output is in (.*)\. Start with report\.html", self.out, re.M | re.S)
        return Path(found[1]).absolute() if found else None

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(re.findall(r"^Warning: (.*)", self.out, re.M)))

    @property
    def message(self) -> str:
        # A launcher adds a note of its own, between dashes.
        if found := re.search(r"^Error: (.*?)(?=^-{10}|\Z)", self.err, re.M | re.S):
            return found[1].strip()
        if self.folder and (missed := re.findall(r"^ *(.*MISSED.*)", self.out, re.M)):
            return "\n".join(missed) + "\nIf the case expects this only of its own values, give checks=False."
        last_lines = (self.err or self.out).splitlines()[-LINES_OF_A_CRASH:]
        return "\n".join([f"The program has ended with status {self.status}.", *last_lines])

    def as_error(self, kind: type[Error]) -> Error:
        error = kind(self.message)
        error.status, error.log = self.status, self.out + self.err
        return error

    def failure(self) -> ConvectaError:
        return self.as_error(InputError) if self.status == BAD_INPUT else self.as_error(RunError)


def call(arguments: Iterable[str], ranks: int, echo: bool) -> Ending:
    # Launchers that run side by side would bind their ranks to the same first cores.
    launcher = ["mpirun", "--bind-to", "none", "-np", str(ranks)] if ranks > 1 else []
    command = [*launcher, find_program(), *arguments]
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as err:
        try:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=err,
                                       encoding="utf-8", errors="replace")
        except OSError as error:
            raise ConvectaError(f"Cannot start {command[0]}: {error.strerror}.") from error
        lines = []
        with process:
            try:
                for line in process.stdout or ():
                    lines.append(line)
                    if echo:
                        print(line, end="", file=sys.stdout, flush=True)
            except BaseException:
                # A notebook interrupts only Python. The run ends as after any SIGTERM.
                process.terminate()
                process.communicate()
                raise
        err.seek(0)
        return Ending(process.returncode, "".join(lines), err.read())
