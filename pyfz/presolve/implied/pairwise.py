"""What the orders imply: a machine for each of their cliques, and gaps around fixed dates."""

from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.disjunctive.post import post_disjunctive
from pyfz.propagators.general.condition import post_reified
from pyfz.propagators.general.linear import EQUAL, post_linear
from pyfz.propagators.general.membership import Member
from pyfz.propagators.rules import Choice, Throttles
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.facts import Hard
from pyfz.structure.lags import ZERO
from pyfz.structure.machines import Condition, Seat
from pyfz.structure.reading import Structure


def post_machines(structure: Structure, choice: Choice, throttles: Throttles) -> None:
    store, facts = structure.store, structure.facts
    presences: dict[Condition, IntVar] = {}
    facts.source = -1
    for seats in structure.machines:
        tasks: list[Task] = []
        for seat in seats:
            if seat.condition not in presences:
                presences[seat.condition] = _presence(store, seat.condition)
            duration = _duration(store, seat)
            tasks.append(Task(seat.start, duration, store.constant(1), presences[seat.condition]))
        timetable = post_disjunctive(store, tasks, False, choice, throttles)
        if timetable is not None:
            facts.state(Hard(timetable))
    for order in structure.orders:
        if order.ahead.earlier == ZERO and not order.premises:
            start = structure.lags.variable(order.ahead.later)
            first, last = 1 - order.behind.least(), order.ahead.least() - 1
            store.require(start.remove_range(max(first, -LIMIT), min(last, LIMIT)))
            order.covered = not (order.ahead.extras or order.behind.extras)


def _presence(store: Store, condition: Condition) -> IntVar:
    variable, value = condition
    if value == 1 and variable.min >= 0 and variable.max <= 1:
        return variable
    presence = store.new_var(0, 1)
    post_reified(store, Member(variable, [(value, value)]), presence)
    return presence


def _duration(store: Store, seat: Seat) -> IntVar:
    extra = seat.extra
    if extra is None:
        return store.constant(seat.length)
    if seat.length == 0:
        return extra
    duration = store.new_var(seat.least(), seat.length + int(extra.max))
    post_linear(store, [1, -1], [duration, extra], EQUAL, seat.length)
    return duration
