"""The program's exit statuses, as exceptions."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .runs import Run


class ConvectaError(Exception):
    """Its text is the program's message."""

    status: int | None = None  # The exit status; None if the program could not be started.
    log: str = ""  # All that the program has printed.


class CheckError(ConvectaError):
    """A result has missed its check, or a strict run has met a warning."""

    run: Run  # The output is whole all the same.


class InputError(ConvectaError):
    """The case or an option is wrong. Nothing was written."""


class RunError(ConvectaError):
    """The solver has failed, or the run was stopped."""


class ConvectaWarning(UserWarning):
    """The program doubts its answer."""
