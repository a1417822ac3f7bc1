"""The maximum or minimum of an array."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import IntVar


@final
class Extremum(Propagator):
    """Some item reaches the result. Precedences, posted beside it, keep each from passing it.

    `sign` is 1 for a maximum and -1 for a minimum, which is a maximum of the negated values.
    """

    def __init__(self, result: IntVar, items: list[IntVar], sign: i64) -> None:
        super().__init__("extremum", [result, *items])
        self.result = result
        self.items = vec[IntVar](items)
        self.sign = sign

    def propagate(self) -> bool:
        result = self.result
        least = result.min if self.sign > 0 else -result.max
        best = runner_up = least - 1
        leader = result
        for item in self.items:
            reach = item.max if self.sign > 0 else -item.min
            if reach > best:
                runner_up, best, leader = best, reach, item
            elif reach > runner_up:
                runner_up = reach
        if best < least:
            return False
        if self.sign > 0:
            return result.set_max(best) and (runner_up >= least or leader.follow(result, least))
        if runner_up >= least:
            return result.set_min(-best)
        return result.follow(leader, -best) and leader.set_max(-least)


def post_extremum(store: Store, result: IntVar, items: list[IntVar], sign: int) -> None:
    for item in items:
        low, high = (item, result) if sign > 0 else (result, item)
        store.require(store.add_precedence(low, 0, high))
    store.post(Extremum(result, items, sign))
