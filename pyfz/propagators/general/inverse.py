"""`inverse`: `f[i] = j` if and only if `g[j] = i`."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.store import Store
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.propagators.general.values import Values


@final
class Channel(Propagator):
    """When `f[i]` loses `j`, `g[j]` loses `i`, and when it takes `j`, `g[j]` takes `i`.

    Cost: the values that `f[i]` had at the last call.
    """

    def __init__(self, left: Values, own: i64, others: vec[IntVar]) -> None:
        super().__init__("inverse", [left.variable], DOMAIN, CONSTANT)
        self.left = left
        self.own = own
        self.others = others

    def propagate(self) -> bool:
        left, others = self.left, self.others
        before, count = left.refresh(), left.count.value
        self.store.work += before
        for k in range(count, before):
            if not others[left.places[k]].remove(self.own):
                return False
        return count > 1 or (count == 1 and others[left.places[0]].fix(self.own))


def post_inverse(
    store: Store, f: list[IntVar], f_first: int, g: list[IntVar], g_first: int
) -> None:
    """Each array is numbered from its `first`."""
    store.require(len(f) == len(g))
    for own, first, others, low in ((f, f_first, g, g_first), (g, g_first, f, f_first)):
        targets, values = vec[IntVar](others), list(range(low, low + len(others)))
        for k, x in enumerate(own):
            store.spend(5 * len(others))
            store.require(x.set_min(low) and x.set_max(low + len(others) - 1))
            store.post(Channel(Values(store, x, values), first + k, targets))
