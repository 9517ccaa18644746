"""One run, and its output."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import CheckError, ConvectaError, ConvectaWarning
from .fields import list_frames, read_with_meshio
from .program import CHECK_MISSED, DONE, PathLike, call, case_argument, common_options
from .tables import Table, read_table


def file_stem(name: str) -> str:
    return "".join(letter if letter.isalnum() or not letter.isascii() else "_" for letter in name.strip())


class Run:
    """The output folder of a run. The history is read at once, and the rest when it is asked for."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        statistics = self.folder / "statistics.csv"
        if not statistics.exists():
            raise ConvectaError(f"{self.folder} is not the output of a run. It has no statistics.csv.")
        self._stamp = statistics.stat().st_mtime_ns
        self.history = read_table(statistics)
        self.results = {name: float(column[-1]) for name, column in self.history.items() if len(column)}
        self.warnings: list[str] = []

    def __repr__(self) -> str:
        return f"<Run in {self.folder}: {self.results}>"

    def _own_folder(self) -> Path:
        if (self.folder / "statistics.csv").stat().st_mtime_ns != self._stamp:
            raise ConvectaError(f"A later run has written into {self.folder}. Give each its own output.")
        return self.folder

    def table(self, name: str) -> Table:
        """That of a postprocessor such as `line`, with the rows of all steps."""
        folder = self._own_folder()
        # An earlier case may have left tables of its own.
        sections = re.findall(r"^ *subsection (.*)", (folder / "parameters.prm").read_text("utf-8"), re.M)
        own = {file_stem(text).lower() for text in [*sections, "statistics", "results"]}
        tables = {path.stem: path for path in folder.glob("*.csv") if path.stem.lower() in own}
        if file_stem(name) not in tables:
            raise ConvectaError(f'There is no table "{name}". There are: {", ".join(sorted(tables))}.')
        return read_table(tables[file_stem(name)])

    @property
    def times(self) -> list[float]:
        """Those of the frames of the fields. In a steady case they are the steps."""
        return [time for time, _ in list_frames(self._own_folder())]

    def frame_file(self, frame: int = -1) -> Path:
        """The .pvtu file of a frame, by default the last."""
        return list_frames(self._own_folder())[frame][1]

    def to_meshio(self, frame: int = -1) -> Any:
        """The fields of all ranks as one meshio.Mesh."""
        return read_with_meshio(self.frame_file(frame))

    def to_pyvista(self, frame: int = -1) -> Any:
        """The fields of all ranks as one pyvista.UnstructuredGrid."""
        import pyvista
        return pyvista.read(self.frame_file(frame))


def run(case: PathLike, output: PathLike | None = None, set: Mapping[str, object] | None = None,
        ranks: int = 1, *, checks: bool = True, strict: bool = False, echo: bool = False) -> Run:
    """Runs a case. `set` maps constants or "Section/Name" to values, and `echo` prints the log."""
    if ranks < 1 or ranks != int(ranks):
        raise ValueError(f"ranks needs a whole number from 1 up, not {ranks}.")
    ending = call([case_argument(case), *common_options(output, set, checks, strict)], int(ranks), echo)
    if ending.folder is None or ending.status not in (DONE, CHECK_MISSED):
        raise ending.failure()
    done = Run(ending.folder if output is None else output)
    done.warnings = ending.warnings
    for text in done.warnings:
        warnings.warn(text, ConvectaWarning, stacklevel=2)
    if ending.status == CHECK_MISSED:
        error = ending.as_error(CheckError)
        error.run = done
        raise error
    return done
