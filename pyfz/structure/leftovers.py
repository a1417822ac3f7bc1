"""The side constraints: the facts that the structure does not account for."""

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST
from pyfz.structure.binding import ActivityVars
from pyfz.structure.facts import Extreme, Fact, Hard, Magnitude, Row, Soft, Square, greatest
from pyfz.structure.lags import Lag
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
    known = structure.paths.known
    decided = not lag.premises or structure.paths.premises_of(lag) is not None
    return decided and all(x in known or x in structure.points.shapes for x in lag.extras)


def _is_charged(structure: Structure, fact: Fact) -> bool:
    """Whether it defines a term of the objective that was read, or the end of some activities."""
    if isinstance(fact, Extreme) and fact.sign > 0 and structure.points.is_date(fact.result):
        return fact.result not in structure.objective.unread
    result = fact.variables[0] if isinstance(fact, Extreme) else fact.variables[1]
    return result in structure.total.terms and result not in structure.objective.unread


def _homes(structure: Structure) -> dict[IntVar, ActivityVars]:
    """For each variable that only one activity's modes have a bearing on, that activity."""
    homes: dict[IntVar, ActivityVars] = {}
    for activity in structure.activities:
        own = [task.start for _, task in activity.tasks if task.start is not activity.start]
        own += [x for mode in activity.modes for x in mode.bounds]
        homes.update(dict.fromkeys([activity.start, *own] if own else [], activity))
    return homes


def _is_within_one(fact: Fact, homes: dict[IntVar, ActivityVars]) -> bool:
    """Whether it only says what an activity's modes are."""
    found = {homes.get(x) for x in fact.variables if not x.is_fixed()}
    return len(found) == 1 and None not in found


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
