"""Many runs of one case, through `convecta sweep`."""

import csv
import itertools
import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy

from .errors import ConvectaWarning, RunError
from .program import CHECK_MISSED, DONE, PathLike, as_entry, call, case_argument, common_options
from .runs import Run
from .tables import as_column, read_cells, read_table

Rows = Iterable[Mapping[str, object]]


@dataclass(frozen=True)
class SweepRow:
    """One run of a sweep."""

    values: dict[str, Any]  # Of the varied names: numbers, or else texts.
    status: int | None  # The run's exit status; None if it has not ended.
    message: str  # Its error, a missed check, or its first warning.
    folder: Path
    _run: Run | None = field(repr=False)

    @property
    def results(self) -> dict[str, float]:
        """As those of a Run; none if it has failed."""
        return self._run.results if self._run else {}

    @property
    def run(self) -> Run:
        """For its history and its fields."""
        if self._run is None:
            raise RunError(self.message or "This run has not ended.")
        return self._run


class Sweep(list[SweepRow]):
    """The rows in the order given. `table` has the columns of sweep.csv."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        self.table = read_table(self.folder / "sweep.csv")
        names, *rows = read_cells(self.folder / "sweep.csv")
        self.table["message"] = numpy.array([cells[-1] for cells in rows])
        n_varied = names.index("status")
        for cells in rows:
            status, own = int(cells[n_varied]) if cells[n_varied] else None, self.folder / cells[-2]
            values = {name: as_column([cell]).item() for name, cell in zip(names[:n_varied], cells)}
            self.append(SweepRow(values, status, cells[-1], own,
                                 Run(own) if status in (DONE, CHECK_MISSED) else None))

    def to_pandas(self) -> Any:
        """The table as a DataFrame."""
        return self.table.to_pandas()


def write_rows(path: Path, rows: Rows | None, vary: Mapping[str, Iterable[object]]) -> None:
    """In a file, a value may have any separator of the command line."""
    for name, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f'"{name}" needs a list of values to vary over, not {values!r}.')
    if rows is not None and hasattr(rows, "to_dict"):  # A DataFrame.
        rows = rows.to_dict("records")
    given: Sequence[Mapping[str, object]] = [{}] if rows is None else list(rows)
    if any(row.keys() != given[0].keys() for row in given):
        raise ValueError("All rows need the same names.")
    names = [*(given[0] if given else ()), *vary]
    table = [[as_entry(value) for value in (*(row[name] for name in given[0]), *rest)]
             for row, *rest in itertools.product(given, *vary.values())]
    if not names or not table:
        raise ValueError("A sweep needs values, in vary or in rows.")
    if any(cell.splitlines() != [cell] or "#" in cell[:1] for cells in table for cell in cells):
        raise ValueError("A value of a sweep is one line that is not empty, and no comment.")
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([names, *table])


def sweep(case: PathLike, vary: Mapping[str, Iterable[object]] | None = None, output: PathLike | None = None,
          set: Mapping[str, object] | None = None, ranks: int = 1, *, rows: Rows | PathLike | None = None,
          jobs: int = 1, chain: bool = False, checks: bool = True, strict: bool = False,
          echo: bool = False) -> Sweep:
    """Runs a case for each of the `rows`, with each combination of the lists in `vary`.

    The rows are mappings, or a CSV file. A run that fails costs only its row, and gives a warning.
    """
    options = [*common_options(output, set, checks, strict), f"--jobs={jobs}", f"--ranks={ranks}"]
    with tempfile.TemporaryDirectory() as scratch:
        own_rows = Path(scratch) / "rows.csv"
        if isinstance(rows, (str, os.PathLike)):
            if vary:
                raise ValueError("vary goes with rows that are mappings, such as those of csv.DictReader.")
            own_rows = Path(rows)
        else:
            write_rows(own_rows, rows, vary or {})
        ending = call(["sweep", case_argument(case), f"--rows={own_rows}", *options, *["--chain"] * chain], 1,
                      echo)
    if ending.folder is None:
        raise ending.failure()
    done = Sweep(ending.folder if output is None else output)
    if any(row.status is None for row in done):
        raise ending.failure()
    for row in done:
        if row.status != DONE or row.message:
            warnings.warn(f"{row.values}: {row.message}", ConvectaWarning, stacklevel=2)
    return done
