# pyfz: interpreted
"""Warnings, and the two ways a run ends early: the input is at fault, or a stop was asked for."""

import sys


def warn(message: str) -> None:
    print(f"pyfz: warning: {message}", file=sys.stderr)


class InputError(Exception):
    """The model, a file or an option is at fault. The message is meant for the user."""

    def at(self, place: str) -> "InputError":
        """The same kind of error, with the place before its message."""
        return (TooLarge if isinstance(self, TooLarge) else InputError)(f"{place}: {self}")


class TooLarge(InputError):
    """A constraint's arithmetic could overflow."""


class Interrupted(BaseException):
    """A time limit or a signal ended the run. What was found so far stands."""

    statistics: dict[str, int | float | bool | str] | None = None
    """Those of the run, if it ended before its search began."""
