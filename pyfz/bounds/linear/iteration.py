"""The inner loop of the primal-dual method. `first_order` sets it up and steers it."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled


@final
class Side:
    """The columns' values, or the rows' prices. `next` is the last step's result, within bounds."""

    def __init__(
        self,
        start: list[float],
        steps: list[float],
        slopes: list[float],
        lows: list[float],
        highs: list[float],
    ) -> None:
        """The `slopes` are the costs, or the limits negated."""
        self.point = vec[float](start)
        self.anchor = vec[float](start)  # the point of the last restart
        self.next = vec[float](start)
        self.reflected = vec[float](start)  # as far beyond `next` as the point was before it
        self.steps = vec[float](steps)
        self.slopes = vec[float](slopes)
        self.lows = vec[float](lows)
        self.highs = vec[float](highs)

    def finish(self, pull: float) -> None:
        """Bound the step, reflect it, and pull the result towards the anchor."""
        point, stepped, reflected, anchor = self.point, self.next, self.reflected, self.anchor
        lows, highs = self.lows, self.highs
        for k in range(len(point)):
            value, low, high = stepped[k], lows[k], highs[k]
            value = value if value > low else low
            stepped[k] = value = value if value < high else high
            reflected[k] = value = 2.0 * value - point[k]
            point[k] = value + pull * (anchor[k] - value)

    def last_step(self) -> float:
        """Its squared length."""
        return self._distance(self.reflected)

    def restart(self) -> float:
        """Returns the squared distance from the last restart."""
        distance = self._distance(self.anchor)
        self.point, self.anchor = vec[float](self.next), vec[float](self.next)
        return distance

    def _distance(self, other: vec[float]) -> float:
        total = 0.0
        for k in range(len(other)):
            change = other[k] - self.next[k]
            total += change * change / self.steps[k]
        return total


@final
class Iteration:
    """Row `k` has the entries from `edges[k]` to before `edges[k + 1]`.

    `chains` has pairs of a first column and the one after the last. Values never rise along one.
    """

    def __init__(
        self,
        primal: Side,
        dual: Side,
        edges: list[int],
        columns: list[int],
        weights: list[float],
        chains: list[int],
    ) -> None:
        self.primal = primal
        self.dual = dual
        self.edges = vec[i64](edges)
        self.columns = vec[i64](columns)
        self.weights = vec[float](weights)
        self.chains = vec[i64](chains)
        self.masses = vec[float]([1.0 / step for step in primal.steps])
        self.pool_sums = vec[float](self.masses)
        self.pool_masses = vec[float](self.masses)
        self.pool_firsts = filled(len(self.masses))
        self.count: i64 = 0  # of the steps since the last restart

    def run(self, steps: i64, weight: float) -> None:
        """The `weight` lengthens the prices' steps, and shortens the values'."""
        for _ in range(steps):
            self.count += 1
            self._move_values(1.0 / weight)
            for k in range(0, len(self.chains), 2):
                self._level(self.chains[k], self.chains[k + 1])
            self.primal.finish(1.0 / float(self.count + 1))
            self._move_prices(weight)
            self.dual.finish(1.0 / float(self.count + 1))

    def _move_values(self, size: float) -> None:
        edges, columns, weights, prices = self.edges, self.columns, self.weights, self.dual.point
        point, steps, costs = self.primal.point, self.primal.steps, self.primal.next
        slopes = self.primal.slopes
        for k in range(len(costs)):
            costs[k] = slopes[k]
        for row in range(len(prices)):
            price = prices[row]
            if price != 0.0:
                for k in range(edges[row], edges[row + 1]):
                    costs[columns[k]] += price * weights[k]
        for k in range(len(costs)):
            costs[k] = point[k] - size * steps[k] * costs[k]

    def _move_prices(self, size: float) -> None:
        edges, columns, weights = self.edges, self.columns, self.weights
        values, dual = self.primal.reflected, self.dual
        point, stepped, steps, slopes = dual.point, dual.next, dual.steps, dual.slopes
        for row in range(len(point)):
            excess = slopes[row]
            for k in range(edges[row], edges[row + 1]):
                excess += weights[k] * values[columns[k]]
            stepped[row] = point[row] + size * steps[row] * excess

    def _level(self, first: i64, stop: i64) -> None:
        """The nearest values that never rise, by pooling neighbours that do (Ayer et al. 1955)."""
        values, own, sums, masses = self.primal.next, self.masses, self.pool_sums, self.pool_masses
        firsts, pools = self.pool_firsts, i64(0)
        for k in range(first, stop):
            total, mass, begin = values[k] * own[k], own[k], k
            while pools > 0 and sums[pools - 1] * mass <= total * masses[pools - 1]:
                pools -= 1
                total, mass, begin = total + sums[pools], mass + masses[pools], firsts[pools]
            sums[pools], masses[pools], firsts[pools] = total, mass, begin
            pools += 1
        for pool in range(pools - 1, -1, -1):
            mean = sums[pool] / masses[pool]
            for k in range(firsts[pool], stop):
                values[k] = mean
            stop = firsts[pool]
