"""The store: all variables and propagators, run to a fixpoint and restored level by level."""

from typing import Final, final

from librt.vecs import append, pop, vec
from mypy_extensions import i64

from pyfz.core.arcs import Arc, Difference
from pyfz.core.clock import Clock
from pyfz.core.integers import LIMIT
from pyfz.core.propagator import Propagator
from pyfz.core.queue import NOBODY, Queue
from pyfz.core.trail import (
    NEW_ARC,
    NEW_GAP,
    OLD_MAX,
    OLD_MIN,
    OLD_VALUE,
    RETIRED,
    Reversible,
    Trail,
)
from pyfz.core.variable import HOLE, MAX, MIN, IntVar

WORK_BETWEEN_POLLS: Final = 20_000


@final
class Store:
    """Propagators and differences are posted at the root. Precedences may be added at any level.

    `work` counts inner-loop steps, a few nanoseconds each. Whatever adapts to cost reads it in
    place of the time, so that a run repeats exactly.
    """

    def __init__(self, clock: Clock | None = None) -> None:
        self.clock = clock or Clock()
        self.trail = Trail()
        self.queue = Queue()
        self.variables = vec[IntVar]()
        self.propagators = vec[Propagator]()
        self.reversibles = vec[Reversible]()
        self.constants: dict[int, IntVar] = {}
        self.marks = vec[i64]()  # the top of the trail when each level began
        self.depth: i64 = 0
        self.nodes: i64 = 0
        self.infeasible = False  # posting alone showed that there is no solution
        self.culprit: i64 = NOBODY  # the propagator that failed last, if it was one
        self.broken: Difference | None = None  # or else the difference, if it was one
        self.work: i64 = 0
        self.side_work: i64 = 0  # the part of `work` that plain search would not have done
        self.thorough = False  # `auto` runs even the rules that have not been paying
        self.next_poll: i64 = 0
        self.patience: i64 = LIMIT  # the work after which `try_to_propagate` gives up
        self.stalled = False  # it has given up on this level

    def new_var(self, low: i64, high: i64) -> IntVar:
        self.require(low <= high)
        variable = IntVar(self.trail, self.queue, len(self.variables), low, max(low, high))
        self.variables = append(self.variables, variable)
        return variable

    def constant(self, value: int) -> IntVar:
        if value not in self.constants:
            self.constants[value] = self.new_var(value, value)
        return self.constants[value]

    def reversible(self, value: i64) -> Reversible:
        reversible = Reversible(self.trail, len(self.reversibles), value)
        self.reversibles = append(self.reversibles, reversible)
        return reversible

    def require(self, holds: bool) -> None:
        """While posting: note that the model has no solution unless `holds`."""
        if not holds:
            self.infeasible = True

    def post(self, propagator: Propagator) -> None:
        propagator.store = self
        propagator.index = len(self.propagators)
        self.propagators = append(self.propagators, propagator)
        self.queue.enrol(propagator.priority)
        for variable, events in propagator.watches():
            if not variable.is_fixed():
                variable.watch(propagator.index, events)
        self.queue.wake(propagator.index)

    def add_precedence(self, before: IntVar, lag: i64, after: IntVar) -> bool:
        """Enforce `before + lag <= after` until this level is undone."""
        if before is after:
            return lag <= 0
        before.successors = append(before.successors, Arc(after, lag))
        after.predecessors = append(after.predecessors, Arc(before, lag))
        if self.depth:
            self.trail.record(NEW_ARC, before.index, after.index)
        return after.set_min(before.min + lag) and before.set_max(after.max - lag)

    def add_difference(self, difference: Difference) -> None:
        """Its variables must be distinct."""
        for variable, rising in (
            (difference.before, True),
            (difference.after, False),
            (difference.length, difference.weight > 0),
            (difference.guard, difference.value == 1),
        ):
            if variable.is_fixed():
                continue
            if rising:
                variable.on_rise = append(variable.on_rise, difference)
            else:
                variable.on_fall = append(variable.on_fall, difference)
        self.require(difference.enforce())

    def retire(self, index: i64) -> None:
        self.queue.asleep[index] = 0
        self.trail.record(RETIRED, index, 0)

    def set_enabled(self, propagator: Propagator, enabled: bool) -> None:
        """Switch a propagator off or on, while nothing is queued."""
        self.queue.asleep[propagator.index] = 1 if enabled else 0

    def is_enabled(self, propagator: Propagator) -> bool:
        return self.queue.asleep[propagator.index] == 1

    def spend(self, work: i64) -> None:
        """Count work. Long loops call this, since it is where limits and signals are noticed."""
        self.work += work
        if self.work >= self.next_poll:
            self.next_poll = self.work + WORK_BETWEEN_POLLS
            self.clock.poll()

    def propagate(self) -> bool:
        """Run to a fixpoint. After False the domains mean nothing until `pop`."""
        return self._propagate_until(self.work + LIMIT)

    def try_to_propagate(self) -> bool:
        """As `propagate`, but if it returns False with `stalled` set, then nothing is refuted.

        Some cycles of constraints narrow a wide domain one value at a time, for hours. A stalled
        level keeps every solution, but it is at no fixpoint, so search must not go below it.
        Each stall halves the patience, so that many in a row cost no more than two.
        """
        return self._propagate_until(self.work + self.patience)

    def may_hold(self) -> bool:
        """As `try_to_propagate`, but False only if the level is refuted. For use in a proof."""
        return self.try_to_propagate() or self.stalled

    def _propagate_until(self, last_work: i64) -> bool:
        queue = self.queue
        self.culprit, self.broken, self.stalled = NOBODY, None, False
        while not self.infeasible and self._pass_on_events(last_work):
            if queue.busy_lanes == 0:
                return True
            index = queue.take()
            propagator = self.propagators[index]
            changes = queue.changes
            queue.running = index if propagator.idempotent else NOBODY
            holds = propagator.propagate()
            queue.running = NOBODY
            propagator.calls += 1
            propagator.prunings += queue.changes - changes
            self.spend(propagator.cost)
            if not holds:
                propagator.failures += 1
                self.culprit = index
                break
        return False

    def push(self) -> None:
        """Begin a level. The store must be at a fixpoint."""
        if self.depth == 0:
            self.trail.top = 0
        if self.depth == len(self.marks):
            self.marks = append(self.marks, 0)
        self.marks[self.depth] = self.trail.top
        self.depth += 1
        self.trail.stamp += 1

    def pop(self) -> None:
        """Undo the newest level, and forget whatever was waiting to be propagated."""
        self._clear_queue()
        self.depth -= 1
        self.stalled = False
        trail, variables = self.trail, self.variables
        top, mark = trail.top, self.marks[self.depth]
        self.work += top - mark
        while top > mark:
            kind, index, value, top = trail.read(top)
            if kind == OLD_MIN:
                variables[index].min = value
            elif kind == OLD_MAX:
                variables[index].max = value
            elif kind == OLD_VALUE:
                self.reversibles[index].value = value
            elif kind == RETIRED:
                self.queue.asleep[index] = 1
            elif kind == NEW_GAP:
                variables[index].close_gap(value)
            else:
                variables[index].successors = pop(variables[index].successors)[0]
                variables[value].predecessors = pop(variables[value].predecessors)[0]
        trail.top = top
        trail.stamp += 1
        if self.depth > 0 and top - self.marks[self.depth - 1] > trail.longest_level:
            trail.compact(self.marks[self.depth - 1])

    def pop_to(self, depth: i64) -> None:
        while self.depth > depth:
            self.pop()

    def shrinkage_since(self, top: i64) -> float:
        """The share of the search space that the bounds moved since trail position `top` left."""
        share, position = 1.0, self.trail.top
        while position > top:
            kind, index, old, position = self.trail.read(position)
            if kind <= OLD_MAX:
                variable = self.variables[index]
                before = variable.max - old if kind == OLD_MIN else old - variable.min
                share *= float(variable.max - variable.min + 1) / float(before + 1)
        return share

    def changed_since(self, top: i64) -> list[IntVar]:
        """The variables whose bounds have moved since trail position `top`, some of them twice."""
        changed: list[IntVar] = []
        position = self.trail.top
        while position > top:
            kind, index, _, position = self.trail.read(position)
            if kind <= OLD_MAX:
                changed.append(self.variables[index])
        return changed

    def _pass_on_events(self, last_work: i64) -> bool:
        """Push changed bounds along the arcs, and wake the watchers."""
        queue = self.queue
        changed = queue.changed
        while not changed.is_empty():
            if self.work > last_work:
                self.stalled, self.patience = True, self.patience >> 1
                return False
            variable = self.variables[changed.pop()]
            events, cause = variable.events, variable.cause
            variable.events = 0
            self.spend(6 + len(variable.successors))
            if events & MIN:
                for arc in variable.successors:
                    earliest = variable.min + arc.lag
                    if earliest > arc.other.min and not arc.other.follow(variable, earliest):
                        return False
                if len(variable.on_rise) and not self._enforce(variable.on_rise):
                    return False
                queue.wake_all(variable.on_min, cause)
            if events & MAX:
                latest = variable.max
                for arc in variable.predecessors:
                    if latest - arc.lag < arc.other.max and not arc.other.set_max(latest - arc.lag):
                        return False
                if len(variable.on_fall) and not self._enforce(variable.on_fall):
                    return False
                queue.wake_all(variable.on_max, cause)
            if events & HOLE:
                queue.wake_all(variable.on_hole, cause)
            if variable.min == variable.max:
                queue.wake_all(variable.on_fixed, cause)
        return True

    def _enforce(self, differences: vec[Difference]) -> bool:
        self.work += 2 * len(differences)
        for difference in differences:
            if not difference.enforce():
                self.broken = difference
                return False
        return True

    def _clear_queue(self) -> None:
        queue = self.queue
        while not queue.changed.is_empty():
            self.variables[queue.changed.pop()].events = 0
        while queue.busy_lanes:
            queue.take()
