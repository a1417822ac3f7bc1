"""What bin packing and knapsacks share: bins with loads, and rules that take one bin at a time."""

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import require_fits
from pyfz.core.propagator import Propagator
from pyfz.core.queue import LOGLINEAR, SWEEP
from pyfz.core.store import Store
from pyfz.core.trail import Reversible
from pyfz.core.variable import IntVar
from pyfz.propagators.packing.weight_classes import Stock
from pyfz.propagators.rules import Choice
from pyfz.propagators.throttle import Follower


class Packing(Propagator):
    """The rule that is always on. Items are held lightest first."""

    def __init__(
        self,
        store: Store,
        items: list[IntVar],
        weights: list[int],
        loads: list[IntVar],
        choice: Choice,
    ) -> None:
        super().__init__("packingLoads", items + loads, priority=SWEEP)
        require_fits(4 * sum([load.magnitude() for load in loads]), "the sum of the loads")
        self.store = store
        self.order = [k for _, k in sorted([(weight, k) for k, weight in enumerate(weights)])]
        self.items = vec[IntVar]([items[k] for k in self.order])
        self.weights = vec[i64]([weights[k] for k in self.order])
        self.loads = vec[IntVar](loads)
        self.counts = vec[IntVar]()  # the number of items in each bin, if that is known
        self.choice = choice
        self.followers: list[Follower] = []

    def request_followers(self) -> bool:
        for follower in self.followers:
            follower.request()
        return True

    def survey(self) -> None:
        """Read the items' domains. The methods below work from this reading."""
        raise NotImplementedError

    def freedom(self, b: i64) -> i64:
        """A number that falls whenever the bin is worth another look."""
        raise NotImplementedError

    def gather(self, b: i64, stock: Stock) -> None:
        """Fill the stock with the bin's candidates."""
        raise NotImplementedError

    def choose(self, b: i64, stock: Stock) -> bool:
        """Pack and exclude the candidates just gathered, as `stock.least` and `most` say."""
        raise NotImplementedError

    def narrow(self, variable: IntVar, low: i64, high: i64) -> bool:
        """Bound a load or a count."""
        return variable.set_min(low) and variable.set_max(high)


class BinRule(Follower):
    """A rule defines `filter` on a stock, and is run on each bin that has changed."""

    def __init__(self, packing: Packing) -> None:
        super().__init__("rule", packing, LOGLINEAR)
        self.packing = packing
        self.stock = Stock(len(packing.items))
        self.seen = vec[Reversible]([packing.store.reversible(-1) for _ in packing.loads])

    def estimate(self) -> i64:
        return len(self.packing.items) * len(self.packing.loads)

    def filter(self, stock: Stock, load: IntVar) -> bool:
        """Narrow the stock, whose ranges are not empty. Return False on failure."""
        raise NotImplementedError

    def apply(self) -> bool:
        packing = self.packing
        packing.survey()
        for b in range(len(packing.loads)):
            freedom = packing.freedom(b)
            if len(packing.counts):
                freedom += packing.counts[b].max - packing.counts[b].min
            if freedom != self.seen[b].value:
                self.seen[b].set(freedom)
                if not self._visit(b):
                    return False
        return True

    def _visit(self, b: i64) -> bool:
        packing, stock = self.packing, self.stock
        packing.gather(b, stock)
        load, weight, number = packing.loads[b], stock.packed_weight, stock.packed_number
        stock.low, stock.high = max(0, load.min - weight), min(stock.weight(), load.max - weight)
        stock.few, stock.many = 0, stock.number()
        counted = len(packing.counts) > 0
        if counted:
            stock.few = max(0, packing.counts[b].min - number)
            stock.many = min(stock.many, packing.counts[b].max - number)
        if stock.low > stock.high or stock.few > stock.many or not self.filter(stock, load):
            return False
        if counted and not packing.narrow(
            packing.counts[b], number + stock.few, number + stock.many
        ):
            return False
        return packing.narrow(load, weight + stock.low, weight + stock.high) and packing.choose(
            b, stock
        )
