"""Runs cases and sweeps of the program Convecta, and reads their output."""

from .errors import CheckError, ConvectaError, ConvectaWarning, InputError, RunError
from .runs import Run, run
from .sweeps import Sweep, SweepRow, sweep
from .tables import Table

__all__ = ["CheckError", "ConvectaError", "ConvectaWarning", "InputError", "Run", "RunError", "Sweep",
           "SweepRow", "Table", "run", "sweep"]
