"""`working_end`, `reservoir_level` and `disjunctive_setups`."""

from functools import lru_cache

from pyfz.core.errors import InputError
from pyfz.core.integers import ranges_of
from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.scheduling import post_machine
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.propagators.planning.calendar import Calendar, WorkingSpan
from pyfz.propagators.planning.reservoir import Event, post_reservoir
from pyfz.propagators.planning.setups import Changes, post_setups
from pyfz.structure.facts import Fact, Paused, Setup
from pyfz.structure.stated import StatedStock

Variables = list[IntVar]


@lru_cache(maxsize=16)
def calendar_of(edges: tuple[int, ...]) -> Calendar:
    """Tasks share their calendar."""
    return Calendar(list(edges))


@predicate("fzn_working_span", "vi i [i] vi")
def working_span(context: Context, s: IntVar, work: int, edges: list[int], span: IntVar) -> None:
    store, calendar = context.store, calendar_of(tuple(edges))
    store.spend(40 * len(edges))
    store.require(s.restrict(calendar.starts(work)))
    if not store.infeasible:
        store.require(span.restrict(ranges_of(calendar.spans(work, s.min, s.max)[1])))
        store.post(WorkingSpan(s, work, calendar, span))
    context.facts.state(Paused(s, work, calendar, span))


@predicate("fzn_reservoir_level", "[vi] [vi] [vb] i i")
def reservoir_level(
    context: Context, time: Variables, change: Variables, present: Variables, least: int, most: int
) -> None:
    for name, given in (("change", change), ("present", present)):
        if len(given) != len(time):
            raise InputError(f"{name} has length {len(given)}, but time has length {len(time)}")
    events = [Event(x, change[k], present[k]) for k, x in enumerate(time)]
    post_reservoir(context.store, events, least, most)
    context.facts.stocks.append(StatedStock(context.facts.source, events, least, most))
    context.facts.state(Fact(time + change + present))


@predicate("fzn_disjunctive_setups", "[vi] [vi] [vb] [i] [i] [i] vi")
def disjunctive_setups(
    context: Context,
    s: Variables,
    d: Variables,
    present: Variables,
    kind: list[int],
    setup: list[int],
    price: list[int],
    total: IntVar,
) -> None:
    changes, tasks = Changes(kind, setup, price), post_machine(context, s, d, present, False)
    post_setups(context.store, tasks, changes, total)
    context.facts.state(Setup(tasks, changes, total))
