# pyfz: interpreted
"""Subgradient optimisation: the search for the multipliers that give the best bound."""

from librt.vecs import vec

from pyfz.bounds.lagrangian.network import Network
from pyfz.propagators.scheduling.reduced_costs import Choices, ReducedCosts, Slack
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import ScheduleData

STEPS_A_ROUND = 4
PATIENCE = 5  # rounds without a better bound, after which the steps are halved
MEMORY = 0.5  # the weight of the earlier subgradients in the direction of a step
FIRST_SCALE, LEAST_SCALE = 0.5, 0.005


class Lagrangian:
    """Each step picks the cheapest labels, and raises the multipliers where they overload.

    The length of a step follows the gap to the best solution (Polyak 1969). `rule` is a posted
    propagator that holds the costs behind the best bound.
    """

    def __init__(self, data: ScheduleData, structure: Structure, step: int | None = None) -> None:
        """The store must be at its root."""
        self.store, goal = structure.store, structure.goal
        assert goal is not None
        self.network = network = Network(data, self.store, int(goal.max - goal.min), step)
        self.step_scale = FIRST_SCALE
        self.motion = 0.0  # the squared norm of the recent projected subgradients
        self.record: int | None = None  # the best bound, in `1 / scale` of money
        self.stagnation = 0
        choices = [
            Choices(
                x.start, [y.settings for y in x.modes] if x.exact else [{}], node.first, node.count
            )
            for x, node in zip(structure.activities, network.nodes, strict=False)
        ]
        self.rule = ReducedCosts(self.store, goal, choices, data.origin, network.step)
        self.rule.scale = network.scale
        owners = dict(zip(network.nodes, choices, strict=False))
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
        return self.step_scale < LEAST_SCALE

    def improve(self, best: int) -> int:
        """One round of steps, given the best solution's objective. Returns the best bound."""
        network, record = self.network, self.record
        if record is not None:
            for _ in range(STEPS_A_ROUND):
                self._step(max(best - record / network.scale, 1.0))
        network.passes.backward()
        self.store.spend(network.size)
        total = network.constant + network.passes.least()
        total -= sum(each.earnings() for each in network.multipliers)
        gap = best * network.scale - (total if record is None else record)
        self.stagnation = (
            0 if record is None or 200 * (total - record) > gap else self.stagnation + 1
        )
        if record is None or total > record:
            self._keep(total)
            record = total
        astray = record - total > gap
        if astray or self.stagnation > PATIENCE:
            self.stagnation, self.step_scale = 0, self.step_scale / 2
        if astray:
            for each in network.multipliers:
                each.go_back()
            network.passes.reprice()
        return -(-record // network.scale)

    def _keep(self, total: int) -> None:
        self.record = self.rule.base = total
        for choices, node in zip(self.rule.choices, self.network.nodes, strict=False):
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
        moved = sum(each.move(step_size) for each in network.multipliers) / step_size**2
        self.motion = max(moved, 0.8 * self.motion + 0.2 * moved)
        network.passes.reprice()
        self.store.spend(network.size + 10 * sum(len(each.prices) for each in network.multipliers))
