"""The side constraints: the facts that the structure does not account for."""

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST
from pyfz.structure.binding import ActivityVars
from pyfz.structure.facts import (
    Clause,
    Extreme,
    Fact,
    Hard,
    Lookup,
    Magnitude,
    Paused,
    Row,
    Soft,
    Square,
    greatest,
)
from pyfz.structure.lags import Lag, node_of
from pyfz.structure.reading import Structure


def side_constraints(structure: Structure) -> list[Fact]:
    """In the model's order. Those that the domains already satisfy do not count."""
    facts, lags = structure.facts, structure.lags
    lost = {lag.fact for lag in lags.all if not _is_followed(structure, lag)}
    kept: set[Fact | None] = set()
    for order in structure.orders:
        if order.covered or order.separated:
            kept |= {order.clause, order.ahead.fact, order.behind.fact, *order.reasons}
    homes = _homes(structure)
    return [
        fact
        for fact in facts.all
        if not (fact.gone or fact.understood or fact in kept or isinstance(fact, Hard | Soft))
        and not (fact in lags.exact and fact not in lost)
        and not (isinstance(fact, Extreme | Magnitude | Square) and _is_charged(structure, fact))
        and not _is_within_one(fact, homes)
        and not _holds(fact)
    ]


def _is_followed(structure: Structure, lag: Lag) -> bool:
    """Whether precedences and costs take it in whole."""
    known, lags = structure.paths.known, structure.lags
    if lag in structure.objective.followed:
        return True
    ends = [lags.variable(node) for node in (lag.earlier, lag.later) if node]
    is_sum = bool((lag.earlier ^ lag.later) & 1) and len(ends) == 2
    if (
        is_sum and all(x in structure.points.starts for x in ends)
    ) or not structure.objective.dates.issuperset(ends):
        return False
    decided = not lag.premises or structure.paths.premises_of(lag) is not None
    return decided and all(x in known or x in structure.points.shapes for x in lag.extras)


def _is_charged(structure: Structure, fact: Fact) -> bool:
    """Whether it defines a term of the objective that was read, or the end of some activities."""
    if isinstance(fact, Extreme) and fact.sign > 0 and structure.points.is_date(fact.result):
        is_held_up = any(
            x.fact is not fact for x in structure.lags.into.get(node_of(fact.result), [])
        )
        is_wanted_high = structure.total.terms.get(fact.result, 0) < 0
        is_read = (
            fact.result in structure.objective.dates
            and fact.result not in structure.objective.unread
        )
        return is_read and not (is_held_up or is_wanted_high)
    result = fact.variables[0] if isinstance(fact, Extreme) else fact.variables[1]
    return result in structure.total.terms and result not in structure.objective.unread


def _homes(structure: Structure) -> dict[IntVar, ActivityVars]:
    """For each variable that an activity's modes account for, that activity. They must be all."""
    homes: dict[IntVar, ActivityVars] = {}
    rough = set(structure.objective.rough)
    for activity in [each for each in structure.activities if each.exact]:
        own = [task.start for _, task in activity.tasks if task.start is not activity.start]
        own += [x for mode in activity.modes for x in mode.bounds if x not in rough]
        homes.update(dict.fromkeys([activity.start, *own], activity))
    for name, point in structure.points.named.items():
        if point.anchor in homes and not point.extras:
            homes.setdefault(name, homes[point.anchor])
    return homes


def _is_within_one(fact: Fact, homes: dict[IntVar, ActivityVars]) -> bool:
    """Whether it only says what an activity's modes are."""
    found = {homes.get(x) for x in fact.variables if not x.is_fixed()}
    home = found.pop() if len(found) == 1 else None
    # What these say of a start is in its domain.
    is_plain = isinstance(fact, Row | Clause | Lookup | Paused)
    return home is not None and (is_plain or home.start not in fact.variables)


def _holds(fact: Fact) -> bool:
    if isinstance(fact, Row):
        sides = [(side, *side.open_terms()) for side in fact.sides()]
        return all(
            (side.is_in_force() and len(terms) < 2)
            or (side.relation == AT_MOST and greatest(terms) <= bound)
            for side, terms, bound in sides
        )
    if isinstance(fact, Extreme) and fact.result.is_fixed():
        return any(x.min == x.max == fact.result.min for x in fact.items)
    return fact.is_settled()
