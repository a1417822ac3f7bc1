# pyfz: interpreted
"""The two ways a run ends early: the input is at fault, or somebody asked for a stop."""


class InputError(Exception):
    """The model, a file or an option is at fault. The message is meant for the user."""


class Interrupted(BaseException):
    """A time limit or a signal ended the run. What was found so far stands."""
