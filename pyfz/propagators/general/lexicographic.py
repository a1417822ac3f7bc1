"""One array comes before another, as words do in a dictionary."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import IntVar


@final
class Lexicographic(Propagator):
    """At the first place that is not settled as equal, `x <= y`, or `x < y` if the rest is wrong.

    For [a, 5] before [b, 3], the rest is in the wrong order, so `a < b`.
    Source: Frisch et al. 2002. Cost: O(n).
    """

    def __init__(self, store: Store, xs: list[IntVar], ys: list[IntVar], strict: bool) -> None:
        super().__init__("lexicographic", xs + ys)
        pairs = [(x, y) for x, y in zip(xs, ys, strict=False) if x is not y]
        self.xs = vec[IntVar]([x for x, _ in pairs])
        self.ys = vec[IntVar]([y for _, y in pairs])
        self.may_tie = len(xs) < len(ys) or (len(xs) == len(ys) and not strict)
        self.first = store.reversible(0)
        self.cost = 12

    def propagate(self) -> bool:
        for k in range(self.first.value, len(self.xs)):
            x, y = self.xs[k], self.ys[k]
            if x.max < y.min:
                return self.retire()
            gap = 0 if self._rest_can_hold(k + 1) else 1
            if not (y.follow(x, x.min + gap) and x.set_max(y.max - gap)):
                return False
            if x.min != y.max:
                self.first.set(k)
                return True
        return self.may_tie and self.retire()

    def _rest_can_hold(self, first: i64) -> bool:
        for k in range(first, len(self.xs)):
            self.store.work += 1
            if self.xs[k].min != self.ys[k].max:
                return self.xs[k].min < self.ys[k].max
        return self.may_tie
