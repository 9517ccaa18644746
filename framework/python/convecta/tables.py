"""The program's CSV files, as arrays."""

import csv
import re
from pathlib import Path
from typing import Any

import numpy
from numpy.typing import NDArray


class Table(dict[str, NDArray[Any]]):
    """An array for the name of each column."""

    def to_pandas(self) -> Any:
        """The same as a DataFrame."""
        import pandas
        return pandas.DataFrame(self)


def read_cells(path: Path) -> list[list[str]]:
    """Without the apostrophe that keeps a spreadsheet from taking a text for a formula."""
    with open(path, newline="", encoding="utf-8", errors="replace") as file:
        return [[re.sub(r"^'(?=[=+@-])", "", cell) for cell in row] for row in csv.reader(file)]


def as_column(cells: list[str]) -> NDArray[Any]:
    """Numbers if all cells are, with NaN for an empty one, and else texts."""
    try:
        return numpy.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return numpy.array(cells)


def read_table(path: Path) -> Table:
    names, *rows = read_cells(path)
    return Table({name: as_column([row[k] for row in rows]) for k, name in enumerate(names)})
