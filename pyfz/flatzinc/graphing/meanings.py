"""The table from a predicate's name to what it means in the expression graph."""

from collections.abc import Callable
from typing import Any, Final, TypeVar, final

Builder = TypeVar("Builder", bound=Callable[..., Any])


@final
class Meaning:
    """`outputs` are the places of the arguments that follow from the others.

    If `is_half`, the output only implies what it is computed from.
    """

    def __init__(self, build: Callable[..., Any], outputs: tuple[int, ...], is_half: bool) -> None:
        self.build = build
        self.outputs = outputs
        self.is_half = is_half


MEANINGS: Final[dict[tuple[str, int], Meaning]] = {}
"""By name and number of arguments. A plugin's predicate has none."""


def meaning(
    names: str, arguments: int, *outputs: int, is_half: bool = False
) -> Callable[[Builder], Builder]:
    """Bind a function to the predicates in `names`, which are separated by spaces.

    It is called with an `Algebra` and the arguments, each variable as an `Expression`. Of the
    `outputs` it is told only the length of an array. It requires what must hold, and returns an
    expression for each variable of the outputs.
    """

    def register(build: Builder) -> Builder:
        for name in names.split():
            MEANINGS[name, arguments] = Meaning(build, outputs, is_half)
        return build

    return register
