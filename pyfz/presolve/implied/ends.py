"""Giving a variable for its end to each task that lasts until some other date, or that pauses."""

from typing import Final

from pyfz.core.variable import IntVar
from pyfz.propagators.cumulative.elastic import ElasticTimetable
from pyfz.propagators.general.linear import AT_MOST, EQUAL, linear
from pyfz.propagators.planning.calendar import WorkingEnd
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.facts import Facts, Lookup, Paused, Row, Terms, add_to

FEWEST_DURATIONS: Final = 8  # with fewer, they are modes

Rows = list[tuple[Terms, str, int]]


def post_ends(facts: Facts) -> None:
    """Each row that has a task's start and duration alike is posted again, on its end."""
    ends: dict[tuple[IntVar, IntVar], IntVar | None] = {}
    for fact in [x for x in facts.all if isinstance(x, Paused) and not x.span.is_fixed()]:
        start, span = fact.start, fact.span
        ends[start, span] = finish = _new_end(facts, start, span, _rows(facts, start, span))
        facts.store.post(WorkingEnd(start, fact.work, fact.calendar, finish))
    for hard in [each for each in facts.hard if each.timetable.automatic]:
        own: dict[Task, IntVar] = {}
        for task in hard.tasks:
            key = task.start, task.duration
            if key not in ends:
                ends[key] = _end(facts, task.start, task.duration)
            if (end := ends[key]) is not None:
                own[task] = end
        if own:
            facts.store.post(ElasticTimetable(facts.store, hard.tasks, own, hard.capacity))


def _end(facts: Facts, start: IntVar, duration: IntVar) -> IntVar | None:
    """None unless some row can hold it up."""
    if duration.size() < FEWEST_DURATIONS or start.is_fixed() or start is duration:
        return None
    if any(isinstance(x, Lookup) and x.result is duration for x in facts.live_on(duration)):
        return None
    rows = _rows(facts, start, duration)
    if not any(relation == EQUAL or terms[start] < 0 for terms, relation, _ in rows):
        return None
    return _new_end(facts, start, duration, rows)


def _rows(facts: Facts, start: IntVar, duration: IntVar) -> Rows:
    """Those that have the start and the duration alike."""
    rows: Rows = []
    for fact in facts.live_on(duration):
        if isinstance(fact, Row) and fact.is_in_force() and fact.relation in (AT_MOST, EQUAL):
            terms, bound = fact.open_terms()
            if terms.get(start, 0) == terms.get(duration) and start is not duration:
                rows.append((terms, fact.relation, bound))
    return rows


def _new_end(facts: Facts, start: IntVar, duration: IntVar, rows: Rows) -> IntVar:
    end = facts.store.new_var(start.min + duration.min, start.max + duration.max)
    linear([1, 1, -1], [start, duration, end], EQUAL, 0).enforce(facts.store)
    for terms, relation, bound in rows:
        terms.pop(duration)
        add_to(terms, end, terms.pop(start))
        linear(list(terms.values()), list(terms), relation, bound).enforce(facts.store)
    return end
