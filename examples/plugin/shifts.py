"""A plugin with one new constraint and one new rule of `cumulative`."""

from itertools import combinations

from pyfz import Context, InputError, IntVar, Propagator, Rule, Timeline, predicate, rule


class WithinShift(Propagator):
    """A task lies within one shift. Shifts begin at the multiples of `length`."""

    def __init__(self, start: IntVar, duration: int, length: int) -> None:
        super().__init__("withinShift", [start])
        self.start = start
        self.length = length
        self.latest = length - duration  # the last start within a shift

    def propagate(self) -> bool:
        start, length = self.start, self.length
        if self.latest < 0:
            return False
        if start.min % length > self.latest and not start.set_min(-(-start.min // length) * length):
            return False
        return start.set_max(start.max // length * length + self.latest)


@predicate("within_shift", "vi i i")
def within_shift(context: Context, start: IntVar, duration: int, length: int) -> None:
    if length < 1:
        raise InputError(f"the length of a shift must be positive, not {length}")
    context.store.post(WithinShift(start, duration, length))


@rule("cumulative", "pairs")
class Pairs(Rule):
    """Two tasks too tall to overlap are ordered once only one order fits. Cost: O(n^2)."""

    def filter(self, timeline: Timeline) -> bool:
        for a, b in combinations(timeline.spans(), 2):
            for first, second in ((a, b), (b, a)):
                clash = first.energy > 0 and first.r + second.r > timeline.capacity
                if clash and second.ect > first.lst and not second.push(first.ect):
                    return False
        return True
