"""Whether a schedule can always be shifted to the left, which lets set-times discard the others.

Every constraint must be on this list, or the model is not regular: one that is settled, a domain,
a precedence with a constant lag, a maximum, or a hard resource whose tasks have a fixed shape.
"""

from typing import Final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, DIFFERENT
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.structure.facts import Extreme, Fact, Hard, Row
from pyfz.structure.reading import Structure

MOST_CHECKED_TASKS: Final = 2000

Precedence = tuple[IntVar, int, IntVar]
"""`before + lag <= after`."""


def is_regular(structure: Structure) -> bool:
    """Whether every solution can be turned into one, no worse, where no task can start earlier.

    A task that leads to another must also end before that one starts. The precedences are taken
    from the facts, since the store makes no arc of a row that has further, fixed terms.
    """
    facts, durations = structure.facts, structure.durations()
    if not 0 < len(durations) <= MOST_CHECKED_TASKS or min(durations.values()) == 0:
        return False
    live = [fact for fact in facts.all if not (fact.gone or fact.is_settled())]
    leaving: dict[IntVar, list[tuple[IntVar, int]]] = {}
    entering: dict[IntVar, list[tuple[IntVar, int]]] = {}
    for fact in live:
        precedences = _precedences(fact)
        if precedences is None:
            return False
        for before, lag, after in precedences:
            leaving.setdefault(before, []).append((after, lag))
            entering.setdefault(after, []).append((before, lag))
    for start, duration in durations.items():
        lags = longest_lags(facts.store, start, lambda x: leaving.get(x, []))
        if any(lag < duration for x, lag in lags.items() if x is not start and x in durations):
            return False
    return all(_is_rigid(each, durations) for each in facts.hard) and all(
        fact.result not in durations and _falls_with_its_items(fact, entering.get(fact.result, []))
        for fact in live
        if isinstance(fact, Extreme)
    )


def _precedences(fact: Fact) -> list[Precedence] | None:
    """Those among open variables that the fact states. None if it is not on the list."""
    if isinstance(fact, Hard):
        return []
    if isinstance(fact, Extreme) and fact.sign > 0:
        return [(x, 0, fact.result) for x in fact.items if not x.is_fixed()]
    if not isinstance(fact, Row) or not (fact.guard is None or fact.guard.is_fixed()):
        return None
    found: list[Precedence] = []
    for row in fact.sides():
        terms, bound = row.open_terms()
        if len(terms) < 2:
            continue
        if row.relation == DIFFERENT or sorted(terms.values()) != [-1, 1]:
            return None
        after, before = sorted(terms, key=lambda x: terms[x])
        found.append((before, -bound, after))
        if row.relation != AT_MOST:
            found.append((after, bound, before))
    return found


def _falls_with_its_items(maximum: Extreme, entering: list[tuple[IntVar, int]]) -> bool:
    """Whether nothing else holds the result up, so that some item is sure to reach it."""
    result, items = maximum.result, set(maximum.items)
    return (
        any(item.min == result.min for item in items)
        and all(before in items and lag <= 0 for before, lag in entering)
        and len(result.ranges()) == 1
    )


def _is_rigid(resource: Hard, durations: dict[IntVar, int]) -> bool:
    tasks = [task for task in resource.tasks if not task.start.is_fixed()]
    return (
        resource.capacity.is_fixed()
        and len({task.start for task in tasks}) == len(tasks)
        and all(task.rigid and task.use.min <= resource.capacity.max for task in resource.tasks)
        and all(task.duration.min == durations.get(task.start) for task in tasks)
    )
