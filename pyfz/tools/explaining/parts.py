"""What a conflict is made of."""

from typing import Literal, NamedTuple


class Part(NamedTuple):
    """Something in the model's text that can be left out.

    In a loop it has an instance for each value. The *key* of an instance is the part's number,
    then those values: `3 i = 1, j = 2`.
    """

    path: str
    line: int
    text: str
    """MiniZinc that says all that the part demands. This very text is compiled and shown."""
    uses: set[str]
    """The names in it and in what stands around it."""
    kind: Literal["constraint", "definition", "objective"] = "constraint"
    name: str = ""
    is_rigid: bool = True
    """Whether only compiling it or not can switch it, and a guard cannot."""
    loops: tuple[str, ...] = ()
    lets: tuple[str, ...] = ()
    """The local parameters that it uses, as they are declared."""
    since: tuple[str, ...] = ()
    """The conditions on parameters that chose it."""


def number_of(key: str) -> int:
    return int(key.partition(" ")[0])
