# pyfz: interpreted
"""The search for the prices that give the best bound."""

from librt.vecs import vec

from pyfz.bounds.lagrangian.network import Network
from pyfz.propagators.scheduling.reduced_costs import Choices, ReducedCosts, Slack
from pyfz.structure.reading import Structure

STEPS_A_ROUND = 4
PATIENCE = 5  # rounds without a better bound, after which the steps are halved
MEMORY = 0.5  # of the earlier loads, in the direction of a step
FIRST_BOLDNESS, LEAST_BOLDNESS = 0.5, 0.005


class Relaxation:
    """Each step picks the cheapest labels, and raises the prices where they overload.

    The length of a step follows the gap to the best solution (Polyak 1969). `rule` is a posted
    propagator that holds the costs behind the best bound.
    """

    def __init__(self, structure: Structure, step: int | None = None) -> None:
        """The store must be at its root."""
        assert structure.goal is not None
        self.store = structure.store
        self.network = network = Network(structure, step)
        self.boldness = FIRST_BOLDNESS
        self.motion = 0.0  # the square of the last steps, for each unit of pace
        self.record: int | None = None  # the best bound, in `1 / scale` of money
        self.barren = 0
        choices = [
            Choices(each.start, [mode.settings for mode in modes], node.first, node.count)
            for each, modes, node in zip(
                structure.activities, network.modes, network.nodes, strict=False
            )
        ]
        self.rule = ReducedCosts(self.store, structure.goal, choices, network.origin, network.step)
        self.rule.scale = network.scale
        owners = dict(zip(network.nodes, choices, strict=False))
        ends = [x for node in owners for x in [*node.onward, *node.backward] if x.sign > 0]
        self.lags = [x for x in ends if x.far.node in owners]
        self.rule.slacks = vec[Slack](
            [
                Slack(
                    owners[x.node],
                    max(x.shifts),
                    owners[x.far.node],
                    min(x.far.shifts),
                    len(x.potential),
                )
                for x in self.lags
            ]
        )
        self.store.post(self.rule)

    def is_settled(self) -> bool:
        return self.boldness < LEAST_BOLDNESS

    def improve(self, best: int) -> int:
        """One round of steps, given the best solution's objective. Returns the best bound."""
        network, record = self.network, self.record
        if record is not None:
            for _ in range(STEPS_A_ROUND):
                self._step(max(best - record / network.scale, 1.0))
        network.passes.backward()
        self.store.spend(network.size)
        total = network.constant + network.passes.least()
        total -= sum(each.earnings() for each in network.lists)
        gap = best * network.scale - (total if record is None else record)
        self.barren = 0 if record is None or 200 * (total - record) > gap else self.barren + 1
        if record is None or total > record:
            self._keep(total)
            record = total
        astray = record - total > gap
        if astray or self.barren > PATIENCE:
            self.barren, self.boldness = 0, self.boldness / 2
        if astray:
            for each in network.lists:
                each.go_back()
            network.passes.reprice()
        return -(-record // network.scale)

    def _keep(self, total: int) -> None:
        self.record = self.rule.base = total
        for choices, node in zip(self.rule.choices, self.network.nodes, strict=False):
            choices.read(node.costs)
        for slack, end in zip(self.rule.slacks, self.lags, strict=True):
            slack.read(end.potential)
        for each in self.network.lists:
            each.keep()

    def _step(self, gap: float) -> None:
        network = self.network
        network.passes.backward()
        self.store.spend(network.size)
        network.passes.onward()
        excess = sum(each.observe(MEMORY) for each in network.lists)
        pace = self.boldness * gap / max(self.motion or excess, excess / 100, 1.0)
        moved = sum(each.move(pace) for each in network.lists) / pace**2
        self.motion = max(moved, 0.8 * self.motion + 0.2 * moved)
        network.passes.reprice()
        self.store.spend(network.size + 10 * sum(len(each.prices) for each in network.lists))
