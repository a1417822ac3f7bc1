# pyfz: interpreted
"""Subgradient optimisation: the search for the multipliers that give the best bound."""

from librt.vecs import vec

from pyfz.bounds.lagrangian.labels import LabelNode
from pyfz.bounds.lagrangian.network import Network
from pyfz.bounds.lagrangian.purchases import buy
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.reduced_costs import Choices, ReducedCosts, Slack
from pyfz.structure.freezing import freeze
from pyfz.structure.reading import Structure
from pyfz.structure.widening.additions import Additions

STEPS_A_ROUND = 4
FIRST_PASSES = 3
PATIENCE = 5  # rounds without a better bound, after which the steps are halved
MEMORY = 0.5  # the weight of the earlier subgradients in the direction of a step
FIRST_SCALE, LEAST_SCALE = 0.5, 0.001
FRUITLESS_SCALE = 0.01  # at which it gives up if no step has raised the bound


class Lagrangian:
    """Each step picks the cheapest labels, and raises the multipliers where they overload.

    The length of a step follows the gap to the best solution (Polyak 1969). `rule` is a posted
    propagator that holds the costs behind the best bound.
    """

    def __init__(self, reading: Structure | Additions, step: int | None = None) -> None:
        """The store must be at its root."""
        structure = reading.structure if isinstance(reading, Additions) else reading
        data = reading.data if isinstance(reading, Additions) else freeze(structure)
        self.store, goal = structure.store, structure.goal
        assert goal is not None
        self.network = network = Network(data, self.store, int(goal.max - goal.min), step)
        self.step_scale = FIRST_SCALE
        self.motion = 0.0  # the squared norm of the recent projected subgradients
        self.record: int | None = None  # the best bound, in `1 / scale` of money
        self.stagnation = 0
        self.has_begun = False  # it has chosen the multipliers to start from
        self.has_risen = False
        self.owners = owners = _choices(network, structure, reading)
        self.rule = ReducedCosts(self.store, goal, list(owners.values()))
        self.rule.scale = network.scale
        ends = [x for node in owners for x in [*node.onward, *node.backward] if x.sign > 0]
        self.lags = [x for x in ends if x.far.node in owners]
        slacks = []
        for end in self.lags:
            first, second = owners[end.node], owners[end.far.node]
            slacks.append(
                Slack(first, max(end.shifts), second, min(end.far.shifts), len(end.potential))
            )
        self.rule.slacks = vec[Slack](slacks)
        self.store.post(self.rule)

    def is_settled(self) -> bool:
        return self.step_scale < (LEAST_SCALE if self.has_risen else FRUITLESS_SCALE)

    def improve(self, best: int) -> int:
        """One round of steps, given the best solution's objective. Returns the best bound."""
        network, record = self.network, self.record
        if record is None:
            self._keep(record := self._total())
            return -(-record // network.scale)
        if not self.has_begun:
            return self._try_overload_prices(record)
        for _ in range(STEPS_A_ROUND):
            self._step(max(best - record / network.scale, 1.0))
        total = self._total()
        gap = best * network.scale - record
        self.stagnation = 0 if 200 * (total - record) > gap else self.stagnation + 1
        if total > record:
            self._keep(total)
            record, self.has_risen = total, True
        astray = record - total > gap
        if astray or self.stagnation > PATIENCE:
            self.stagnation, self.step_scale = 0, self.step_scale / 2
        if astray:
            self._go_back()
        return -(-record // network.scale)

    def _try_overload_prices(self, record: int) -> int:
        """On a tight plan, what overload costs is a far better start than no prices."""
        network, self.has_begun = self.network, True
        for each in network.multipliers:
            each.price_as_overload()
        network.passes.reprice()
        for _ in range(FIRST_PASSES):
            network.passes.backward()
            network.passes.onward()
            self.store.spend(2 * network.size)
        for each in network.multipliers:
            each.observe(1.0)
        if (total := self._total()) > record:
            self._keep(total)
        self._go_back()
        return -(-max(total, record) // network.scale)

    def _total(self) -> int:
        network = self.network
        network.passes.backward()
        self.store.spend(network.size)
        return network.constant + network.passes.least() - network.earnings()

    def _go_back(self) -> None:
        for each in self.network.multipliers:
            each.go_back()
        self.network.passes.reprice()

    def _keep(self, total: int) -> None:
        self.record = self.rule.base = total
        for node, choices in self.owners.items():
            choices.read(node.costs)
        for slack, end in zip(self.rule.slacks, self.lags, strict=True):
            slack.read(end.potential)
        for each in self.network.multipliers:
            each.keep()

    def _step(self, gap: float) -> None:
        network = self.network
        network.passes.backward()
        self.store.spend(network.size)
        network.passes.onward()
        excess = sum(each.observe(MEMORY) for each in network.multipliers)
        step_size = self.step_scale * gap / max(self.motion or excess, excess / 100, 1.0)
        for each in network.multipliers:
            each.move(step_size)
        buy(network.buyers, step_size)
        moved = sum(each.settle() for each in network.multipliers) / step_size**2
        self.motion = max(moved, 0.8 * self.motion + 0.2 * moved)
        network.passes.reprice()
        self.store.spend(network.size + 10 * sum(len(each.prices) for each in network.multipliers))


def _choices(
    network: Network, structure: Structure, reading: Structure | Additions
) -> dict[LabelNode, Choices]:
    """For each activity whose start is a variable of the store."""
    starts: list[tuple[IntVar, int] | None]  # with its value at date 0
    starts = [(each.start, network.data.origin) for each in structure.activities]
    starts += reading.added_starts() if isinstance(reading, Additions) else []
    found, step = {}, network.step
    for k, (node, start) in enumerate(zip(network.nodes, starts, strict=False)):
        is_listed = k < len(structure.activities) and structure.activities[k].exact
        modes = [mode.settings for mode in structure.activities[k].modes] if is_listed else [{}]
        if start is not None:
            found[node] = Choices(start[0], modes, start[1] + node.first * step, step, node.count)
    return found
