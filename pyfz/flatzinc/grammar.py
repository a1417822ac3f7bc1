# pyfz: interpreted
"""Parsing one item by the grammar: the path for unusual items and for every syntax error."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from pyfz.core.errors import InputError
from pyfz.core.integers import ranges_of
from pyfz.flatzinc import syntax
from pyfz.flatzinc.syntax import FloatSet, IntSet, Item, Type

_KEYWORDS = {"predicate", "constraint", "solve", "array", "var", "int", "bool", "float", "set"}
_DESCRIPTIONS = {"NAME": "a name", "INTEGER": "a number", "FLOAT": "a number", "STRING": "a string"}


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    """Builds the objects of `syntax`. Lines are filled in afterwards."""

    def predicate(self, *_: Token) -> None:
        return None

    def declaration(self, kind: Type, name: Token, annotations: list[object], value: Any) -> Item:
        return syntax.Declaration(0, kind, str(name), annotations, value)

    def constraint(self, name: Token, arguments: list[object], annotations: list[object]) -> Item:
        return syntax.Constraint(0, str(name), arguments, annotations)

    def solve(self, annotations: list[object], goal: Token, objective: object = None) -> Item:
        return syntax.Solve(0, str(goal), annotations, objective)

    def type(self, indices: object, var: Token | None, kind: Type) -> Type:
        kind.is_variable = var is not None
        if indices is not None:
            if not (isinstance(indices, IntSet) and indices.written and indices.written[0] == 1):
                raise InputError("an array's indices must be integers that begin at 1")
            kind.length = max(0, indices.written[1])
        return kind

    def base(self, written: object) -> Type:
        if isinstance(written, IntSet):
            return Type("int", written)
        return Type("float", written) if isinstance(written, FloatSet) else Type(str(written))

    def set_type(self, _: object) -> Type:
        return Type("set")

    def annotations(self, *items: object) -> list[object]:
        return list(items)

    expressions = annotations

    def name(self, token: Token) -> object:
        return {"true": True, "false": False}.get(token, str(token))

    def text(self, token: Token) -> object:
        return syntax.Text(token[1:-1])

    def call(self, name: Token, arguments: list[object]) -> object:
        return syntax.Call(str(name), arguments)

    def access(self, name: Token, index: int) -> object:
        return syntax.Access(str(name), index)

    def range(self, low: float, high: float) -> object:
        if isinstance(low, int) and isinstance(high, int):
            return syntax.interval(low, high)
        return FloatSet([(float(low), float(high))])

    def set(self, items: list[Any]) -> object:
        kinds = {type(item) for item in items}
        if not kinds <= {int, float}:
            raise InputError("a set may hold only numbers")
        if float in kinds:
            return FloatSet([(float(item), float(item)) for item in items])
        return IntSet(ranges_of(items))

    def integer(self, token: Token) -> int:
        if len(token) > syntax.MAX_DIGITS:
            raise InputError(f"the integer {token[:20]}... is too large")
        return int(token, 0 if "x" in token or "o" in token else 10)

    def real(self, token: Token) -> float:
        return float(token)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=_Builder())


def _describe(text: str, fault: UnexpectedInput) -> tuple[int, str]:
    """The line within the item, and what is wrong there."""
    token = getattr(fault, "token", None)
    if token is not None and token.type == "$END":
        return fault.line, "the file ends in the middle of an item; is a ';' missing?"
    found = re.compile(r"\w{1,30}|.", re.DOTALL).match(text, fault.pos_in_stream or 0)
    word = found.group() if found else ""
    names = getattr(fault, "accepts", None) or getattr(fault, "allowed", None) or ()
    expected = {
        _DESCRIPTIONS.get(name) or f"'{_parser().get_terminal(name).pattern.value}'"
        for name in names
        if name not in ("PARAMETERS", "TEST", "$END")
    }
    if "';'" in expected and word in _KEYWORDS:
        return fault.line, f"syntax error at {word!r}: a ';' is missing before it"
    return fault.line, f"syntax error at {word!r}: expected {' or '.join(sorted(expected))}"


def parse_item(text: str, line: int) -> Item | None:
    """Parse an item that begins on `line`. A predicate item gives None."""
    try:
        item: Any = _parser().parse(text)
    except UnexpectedInput as fault:
        offset, message = _describe(text, fault)
        raise syntax.error_at(line + max(offset, 1) - 1, message) from None
    except InputError as fault:
        raise syntax.error_at(line, fault) from None
    if not isinstance(item, Item):
        return None
    item.line = line
    return item
