"""Conjunction, disjunction and parity."""

from collections.abc import Callable
from typing import Any

from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.propagators.logic import (
    Literal,
    Parity,
    literals,
    negated,
    post_all_if,
    post_clause,
    post_some_if,
)


def _connective(
    names: str, stem: str, signature: str, build: Callable[..., list[Literal]], every: bool
) -> None:
    """Enter `guard <-> connective` under `names`, and `guard -> connective` as `stem_imp`."""
    forward, backward = (post_all_if, post_some_if) if every else (post_some_if, post_all_if)

    def implied(context: Context, *arguments: Any) -> None:
        forward(context.store, (arguments[-1], 1), build(*arguments[:-1]))

    def reified(context: Context, *arguments: Any) -> None:
        implied(context, *arguments)
        backward(context.store, (arguments[-1], 0), [negated(x) for x in build(*arguments[:-1])])

    predicate(names, f"{signature} vb")(reified)
    predicate(f"{stem}_imp", f"{signature} vb")(implied)


def _enter_all() -> None:
    for word in ("and", "or"):
        pair, array = f"bool_{word}", f"array_bool_{word}"
        _connective(pair, pair, "vb vb", lambda a, b: literals([a, b], []), word == "and")
        _connective(array, array, "[vb]", lambda items: literals(items, []), word == "and")
    _connective("bool_clause_reif", "bool_clause", "[vb] [vb]", literals, False)


_enter_all()


@predicate("bool_clause", "[vb] [vb]")
def clause(context: Context, positive: list[IntVar], negative: list[IntVar]) -> None:
    post_clause(context.store, literals(positive, negative))


@predicate("array_bool_xor", "[vb]")
def parity(context: Context, booleans: list[IntVar]) -> None:
    context.store.post(Parity(booleans))


@predicate("array_bool_xor_reif", "[vb] vb")
def parity_reified(context: Context, booleans: list[IntVar], guard: IntVar) -> None:
    parity(context, [*booleans, guard, context.store.constant(1)])


@predicate("array_bool_xor_imp", "[vb] vb")
def parity_implied(context: Context, booleans: list[IntVar], guard: IntVar) -> None:
    odd = context.store.new_var(0, 1)
    parity_reified(context, booleans, odd)
    clause(context, [odd], [guard])
