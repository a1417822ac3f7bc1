"""Simplifying the Booleans that MiniZinc makes up, before their constraints are posted.

Nobody sees these Booleans, so only the solutions of the other variables have to stay the same.
For `A \\/ B`, MiniZinc writes `a <-> A`, `b <-> B` and the clause `a \\/ b`. That becomes `a -> A`
and `not a -> B`: one Boolean, and two guarded arcs if `A` and `B` are precedences.
"""

from typing import Final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.logic import Literal, negated
from pyfz.structure.facts import Clause, Fact, Facts, Gate, Row

# Which values of a Boolean some constraint relies on. The one for `value` is `1 << value`.
IF_FALSE: Final = 1
IF_TRUE: Final = 2
EITHER: Final = 3

MOST_CLAUSES: Final = 16  # of a Boolean that is resolved away


def simplify_guards(facts: Facts) -> None:
    _keep_needed_directions(facts)
    clauses = [fact for fact in facts.waiting if isinstance(fact, Clause)]
    booleans = dict.fromkeys([x for clause in clauses for x in clause.variables])
    private = [x for x in booleans if not (x.is_fixed() or x in facts.public)]
    facts.store.spend(50 * len(booleans))
    for boolean in private:
        _resolve(facts, boolean)
    for boolean in reversed(private):
        _merge(facts, boolean)


def open_gates(facts: Facts) -> None:
    """Turn the gates into clauses, and simplify nothing."""
    for fact in list(facts.waiting):
        if isinstance(fact, Gate):
            _keep(facts, fact, EITHER)


def _defined(fact: Fact) -> IntVar | None:
    if isinstance(fact, Gate):
        return fact.output[0]
    return fact.guard if isinstance(fact, Row) and fact.reified else None


def _keep_needed_directions(facts: Facts) -> None:
    """A Boolean that is only ever wanted true need not be true whenever its definition holds.

    Definitions are taken from the outside in, so one that is part of a cycle keeps both directions.
    Source: Plaisted and Greenbaum 1986.
    """
    definitions: dict[IntVar, Fact] = {}
    for fact in facts.waiting:
        boolean = _defined(fact)
        if boolean is not None and not (boolean.is_fixed() or boolean in facts.public):
            definitions.setdefault(boolean, fact)
    own = set(definitions.values())
    needs = dict.fromkeys(definitions, 0)
    users = dict.fromkeys(definitions, 0)  # gates whose own needs are not known yet
    for boolean, definition in definitions.items():
        facts.store.spend(50)
        for fact in facts.on(boolean):
            if fact is definition:
                needs[boolean] |= EITHER if fact.variables.count(boolean) > 1 else 0
            elif isinstance(fact, Gate) and fact in own:
                users[boolean] += 1
            else:
                needs[boolean] |= _relied_on(fact, boolean)
    ready = [boolean for boolean, count in users.items() if count == 0]
    for boolean in ready:
        definition = definitions[boolean]
        for clause in _keep(facts, definition, needs[boolean]):
            for other, value in clause.literals:
                if other in needs and other is not boolean:
                    needs[other] |= 1 << value
        if not isinstance(definition, Gate):
            continue
        for other, _ in definition.inputs:
            if other in users and other is not boolean:
                users[other] -= 1
                if users[other] == 0:
                    ready.append(other)
    open_gates(facts)


def _relied_on(fact: Fact, boolean: IntVar) -> int:
    if isinstance(fact, Clause):
        wanted = [value for other, value in fact.literals if other is boolean]
        return (IF_TRUE if 1 in wanted else 0) | (IF_FALSE if 0 in wanted else 0)
    return EITHER


def _keep(facts: Facts, definition: Fact, needs: int) -> list[Clause]:
    """Keep what a definition says of the needed values. Returns the clauses of a gate."""
    clauses: list[Clause] = []
    if isinstance(definition, Gate) and not definition.gone:
        output, inputs = definition.output, definition.inputs
        if needs >> output[1] & 1:
            clauses.append(Clause([negated(output), *inputs]))
        if needs >> (1 - output[1]) & 1:
            clauses += [Clause([output, negated(each)]) for each in inputs]
        _replace(facts, [definition], list(clauses))
    elif isinstance(definition, Row) and needs in (IF_FALSE, IF_TRUE):
        if needs != 1 << definition.value:
            other = definition.negation()
            definition.weights, definition.relation = other.weights, other.relation
            definition.bound, definition.value = other.bound, other.value
        definition.reified = False
    return clauses


def _replace(facts: Facts, old: list[Fact], new: list[Fact]) -> None:
    facts.source = old[0].source
    for fact in old:
        fact.gone = True
    for fact in new:
        facts.defer(fact)


def _others(clause: Clause, boolean: IntVar) -> list[Literal]:
    return [each for each in clause.literals if each[0] is not boolean]


def _resolve(facts: Facts, boolean: IntVar) -> None:
    """Do without a Boolean that only joins clauses, if that makes them no more and no weaker."""
    uses = facts.live_on(boolean)
    sides: list[list[Clause]] = [[], []]
    for fact in uses:
        if len(uses) > MOST_CLAUSES or not isinstance(fact, Clause):
            return
        if fact.variables.count(boolean) > 1:
            return
        sides[int((boolean, 1) in fact.literals)].append(fact)
    for lone, rest in (sides, sides[::-1]):
        if len(lone) == 1 and (len(rest) == 1 or len(lone[0].literals) == 2):
            shared = _others(lone[0], boolean)
            _replace(facts, uses, [Clause(shared + _others(each, boolean)) for each in rest])
            boolean.fix(0)
            return


def _merge(facts: Facts, boolean: IntVar) -> None:
    """`not other -> boolean` and `boolean -> row` become `not other -> row`."""
    uses = facts.live_on(boolean)
    clauses = [fact for fact in uses if isinstance(fact, Clause)]
    if boolean.is_fixed() or len(clauses) != 1 or len(clauses[0].literals) != 2:
        return
    clause, others = clauses[0], _others(clauses[0], boolean)
    rows = [
        fact
        for fact in uses
        if isinstance(fact, Row)
        and fact.guard is boolean
        and not fact.reified
        and (boolean, fact.value) in clause.literals
        and boolean not in fact.items
    ]
    if len(others) != 1 or len(rows) + 1 != len(uses):
        return
    guard, value = negated(others[0])
    for row in rows:
        row.put_under(guard, value, False)
        facts.on(guard).append(row)
    clause.gone = True
    boolean.fix(0)
