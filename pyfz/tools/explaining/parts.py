"""What a conflict is made of."""

from typing import Literal, NamedTuple

from pyfz.tools.models.tokens import is_arithmetic, text_of, tokens_of, words_of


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


def sides_of(text: str) -> tuple[str, str, bool] | None:
    """The two sides of a part such as `a <= b` or `a >= b`, and whether `b` is an upper limit."""
    tokens = tokens_of(text)
    words = [{"\u2264": "<", "\u2265": ">"}.get(x, x) for x in words_of(tokens)]
    places = [k for k, word in enumerate(words) if word in ("<", ">")]
    if len(places) != 1:
        return None
    left, right = tokens[: places[0]], tokens[places[0] + 1 :]
    if tokens[places[0]].text in "<>":
        right = right[1:] if words_of(right)[:1] == ["="] else []
    is_plain = left and right and is_arithmetic(left) and is_arithmetic(right)
    return (text_of(left), text_of(right), words[places[0]] == "<") if is_plain else None
