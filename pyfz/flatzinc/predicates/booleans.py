"""Conjunction, disjunction and parity."""

from collections.abc import Callable
from typing import Any

from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.propagators.general.logic import Literal, Parity, literals, negated
from pyfz.structure.facts import Clause, Fact, Gate


def _connective(
    names: str, stem: str, signature: str, build: Callable[..., list[Literal]], every: bool
) -> None:
    """Enter `guard <-> connective` under `names`, and `guard -> connective` as `stem_imp`."""

    def implied(context: Context, *arguments: Any) -> None:
        unless, parts = (arguments[-1], 0), build(*arguments[:-1])
        for clause in [[unless, part] for part in parts] if every else [[unless, *parts]]:
            _defer_clause(context, clause)

    def reified(context: Context, *arguments: Any) -> None:
        guard, parts = arguments[-1], build(*arguments[:-1])
        if guard.min == 1:
            implied(context, *arguments)
        elif every:
            context.facts.defer(Gate((guard, 0), [negated(part) for part in parts]))
        else:
            context.facts.defer(Gate((guard, 1), parts))

    predicate(names, f"{signature} vb")(reified)
    predicate(f"{stem}_imp", f"{signature} vb")(implied)


def _defer_clause(context: Context, clause: list[Literal]) -> None:
    context.facts.defer(Clause([(x, value) for x, value in clause if x.contains(value)]))


def _enter_all() -> None:
    for word in ("and", "or"):
        pair, array = f"bool_{word}", f"array_bool_{word}"
        _connective(pair, pair, "vb vb", lambda a, b: literals([a, b], []), word == "and")
        _connective(array, array, "[vb]", lambda items: literals(items, []), word == "and")
    _connective("bool_clause_reif", "bool_clause", "[vb] [vb]", literals, False)


_enter_all()


@predicate("bool_clause", "[vb] [vb]")
def clause(context: Context, positive: list[IntVar], negative: list[IntVar]) -> None:
    _defer_clause(context, literals(positive, negative))


@predicate("array_bool_xor", "[vb]")
def parity(context: Context, booleans: list[IntVar]) -> None:
    context.store.post(Parity(booleans))
    context.facts.state(Fact(booleans))


@predicate("array_bool_xor_reif", "[vb] vb")
def parity_reified(context: Context, booleans: list[IntVar], guard: IntVar) -> None:
    parity(context, [*booleans, guard, context.store.constant(1)])


@predicate("array_bool_xor_imp", "[vb] vb")
def parity_implied(context: Context, booleans: list[IntVar], guard: IntVar) -> None:
    odd = context.store.new_var(0, 1)
    parity_reified(context, booleans, odd)
    clause(context, [odd], [guard])
