"""The search for the prices that give the best bound."""

import os
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.reduced_costs import Choices, ReducedCosts
from pyfz.structure.implied.bound.network import Network
from pyfz.structure.implied.bound.prices import PriceList
from pyfz.structure.reading import Structure


def _p(name: str, default: float) -> float:
    return float(os.environ.get(name, default))


STEPS_A_ROUND: Final = 4
PATIENCE: Final = 6  # rounds without a better bound, after which the steps are halved
LEAST_BOLDNESS: Final = 0.002


@final
class Relaxation:
    """Each step picks the cheapest labels, and raises the prices where they overload.

    The length of a step follows the gap to the best solution (Polyak 1969). `rule` is a posted
    propagator that holds the costs behind the best bound.
    """

    def __init__(self, structure: Structure) -> None:
        """The store must be at its root."""
        assert structure.goal is not None
        self.store = structure.store
        self.network = network = Network(structure)
        self.nodes = network.order
        self.lists = vec[PriceList](network.lists)
        self.scratch = filled(network.widest)
        self.cap: i64 = network.cap
        self.boldness = _p("BOLD", 0.5)
        self.patience = _p("PAT", PATIENCE)
        self.verbose = bool(_p("VB", 0))
        self.motion = 0.0  # the square of the last steps, for each unit of pace
        self.latest = 0.0  # the bound that was found last
        self.record: int | None = None  # the best one, in `1 / scale` of money
        self.barren = 0
        self.rounds = 0
        choices = [
            Choices(
                each.start, [mode.settings for mode in network.modes[k]], node.first, node.count
            )
            for k, each in enumerate(structure.activities)
            for node in [network.nodes[k]]
        ]
        self.rule = ReducedCosts(self.store, structure.goal, choices, network.origin, network.step)
        self.rule.scale = network.scale
        self.store.post(self.rule)

    def is_settled(self) -> bool:
        return self.boldness < LEAST_BOLDNESS

    def improve(self, best: int) -> int:
        """One round of steps, given the best solution's objective. Returns the best bound."""
        for _ in range(STEPS_A_ROUND if self.record is not None else 0):
            self._step(max(float(best) - self.latest, 1.0))
        self._pass_back()
        network = self.network
        total = network.constant + sum([int(node.least()) for node in self.nodes])
        total -= sum([each.earnings() for each in network.lists])
        self.latest = total / network.scale
        self.barren += 1
        self.rounds += 1
        if self.record is None or total > self.record:
            if self.record is None or (total - self.record) * 200 > best * network.scale - total:
                self.barren = 0
            self.record = self.rule.base = total
            for k, choices in enumerate(self.rule.choices):
                choices.read(network.nodes[k].costs)
        if self.barren > self.patience:
            self.barren, self.boldness = 0, self.boldness / 2
            if self.verbose:
                print(
                    "% bound",
                    self.rounds,
                    self.boldness,
                    self.latest,
                    self.record / network.scale,
                    round(self.store.clock.elapsed(), 2),
                )
        return -(-self.record // network.scale)

    def _step(self, gap: float) -> None:
        self._pass_back()
        for node in self.nodes:
            node.pick()
            node.send(node.onward, self.scratch, self.cap)
            for draw in node.draws[node.mode]:
                draw.book(node.point)
            self.store.spend(10)
        excess = moved = 0.0
        for each in self.lists:
            excess += each.observe()
        pace = self.boldness * gap / max(self.motion or excess, 1e-4 * excess, 1.0)
        for each in self.lists:
            moved += each.move(pace)
            self.store.spend(10 * len(each.prices))
        moved /= pace * pace
        self.motion = max(moved, 0.8 * self.motion + 0.2 * moved)
        for node in self.nodes:
            node.reprice(self.scratch)

    def _pass_back(self) -> None:
        for k in range(len(self.nodes) - 1, -1, -1):
            node = self.nodes[k]
            node.send(node.backward, self.scratch, self.cap)
        self.store.spend(self.network.size)
