"""The structure on a grid of dates, as nodes, lags and price lists.

The grid may be coarser than the dates. Round all starts with one random offset: lags that are
rounded down still hold, and each start keeps its mean. So the bound stays true if the line between
the costs of two neighbouring points never passes above the cost of a start between them.
"""

from typing import Final, final

from librt.vecs import vec

from pyfz.bounds.lagrangian.labels import Node, Passes, join
from pyfz.bounds.lagrangian.prices import Draw, PriceList
from pyfz.structure.activities import NEVER, Activity, Mode
from pyfz.structure.grid import natural_step
from pyfz.structure.objective import LINEAR, Charge, Piece
from pyfz.structure.reading import Structure
from pyfz.structure.tariffs import read_meters

MOST_LABELS: Final = 1_500_000
MANY_LABELS: Final = 150_000  # beyond so many, a task needs no more than `CELLS_A_TASK` cells
CELLS_A_TASK: Final = 8
MOST_CELLS: Final = 100_000
FINEST_SCALE: Final = 1 << 20


def modes_of(activity: Activity) -> list[Mode]:
    """Modes that between them stand for every way to do it. The store must be at its root."""
    if activity.exhaustive:
        return activity.modes
    vague = Mode(activity.start, activity.tasks, {})
    vague.fee = activity.least_fee
    return [vague]


@final
class Network:
    """Costs count in `1 / scale` of money. None is above `cap`, so that no sum overflows."""

    def __init__(self, structure: Structure, step: int | None) -> None:
        """The grid's `step` is chosen to suit the model, unless one is given."""
        self.structure = structure
        activities, objective, goal = structure.activities, structure.objective, structure.goal
        assert goal is not None
        self.modes = [modes_of(each) for each in activities]
        self.origin = min([mode.release for own in self.modes for mode in own])
        self.span = max([x.deadline + x.duration for own in self.modes for x in own]) - self.origin
        self.step = step or self._choose_step()
        pieces = sum([len(each.pieces) for each in objective.charges])
        self.cap = (1 << 50) // (len(activities) + len(structure.links) + pieces)
        self.scale = max(1, min(FINEST_SCALE, self.cap // (16 * int(goal.max - goal.min) + 1)))
        self.constant = objective.constant * self.scale
        self.size = 0  # of the labels and the potentials, in all
        self.widest = 0
        self.lists = self._price_lists()
        self.charges: dict[Activity, list[Charge]] = {}
        shared = [each for each in objective.charges if not self._give_to_one(each)]
        self.nodes = [self._node(each) for each in activities]
        for link in structure.links:
            listed = link.before.exhaustive and link.after.exhaustive and link.least() > NEVER // 2
            leaving = link.leaving if listed else [link.sure] * len(self.modes[link.before.index])
            arriving = link.arriving if listed else [0] * len(self.modes[link.after.index])
            self._join(link.before.index, leaving, link.after.index, arriving)
        for charge in shared:
            self._add_date(charge)
        order = sorted(range(len(self.nodes)), key=self._rank)
        self.passes = Passes([self.nodes[k] for k in order], self.widest, self.cap)

    def _choose_step(self) -> int:
        modes, step = self.modes, natural_step(self.structure)
        windows = [max([x.deadline for x in own]) - min([x.release for x in own]) for own in modes]
        dates = sum([window * len(modes[k]) for k, window in enumerate(windows)])
        ties = sum([windows[x.before.index] + windows[x.after.index] for x in self.structure.links])
        ties += self.span * sum([len(each.pieces) > 1 for each in self.structure.objective.charges])
        length = sum([own[0].duration for own in modes]) // len(modes)
        while (
            max(dates, ties // 4) > MOST_LABELS * step
            or self.span > MOST_CELLS * step
            or (dates > MANY_LABELS * step and length > CELLS_A_TASK * step)
        ):
            step *= 2
        return step

    def _price_lists(self) -> list[PriceList]:
        longest = max([x.duration for own in self.modes for x in own])
        cells = (self.span + longest) // self.step + 4
        heaviest = max([sum([use.amount for use in x.uses]) for own in self.modes for x in own])
        highest = self.cap // (2 * cells * max(1, heaviest))
        meters = read_meters(self.structure)
        for meter in meters:
            self.constant += self.scale * meter.largest * max([x.low for x in meter.tariffs])
        return [PriceList(x, self.origin, self.step, cells, self.scale, highest) for x in meters]

    def _offsets(self, piece: Piece) -> list[int]:
        return piece.offsets if piece.activity.exhaustive else [piece.sure]

    def _give_to_one(self, charge: Charge) -> bool:
        owners = {piece.activity for piece in charge.pieces}
        if len(owners) == 1:
            self.charges.setdefault(owners.pop(), []).append(charge)
            return True
        return False

    def _node(self, activity: Activity) -> Node:
        modes, origin, step = self.modes[activity.index], self.origin, self.step
        windows = [((x.release - origin) // step, -((origin - x.deadline) // step)) for x in modes]
        first, last = min([low for low, _ in windows]), max([high for _, high in windows])
        node = Node(first, last + 1 - first, len(modes))
        costs: list[int | None] = []
        for k, mode in enumerate(modes):
            own = [mode.fee] * int(node.count)
            for charge in self.charges.get(activity, []):
                lines = [(piece.sign, self._offsets(piece)[k]) for piece in charge.pieces]
                self._charge(charge, lines, first, own)
            low, high = windows[k]
            costs += [x if low <= first + t <= high else None for t, x in enumerate(own)]
            node.draws[k] = vec[Draw](
                [
                    Draw(prices, use.duration, use.amount)
                    for use in mode.uses
                    for prices in self.lists
                    if prices.meter.resource == use.resource and use.amount < self.cap
                ]
            )
        self._fill(node, costs)
        return node

    def _charge(
        self, charge: Charge, lines: list[tuple[int, int]], first: int, own: list[int]
    ) -> None:
        """Add the charge at each point. Its kinks move onto the grid, or else it is delayed."""
        step, floor = self.step, charge.floor
        rising = max([x + self.origin for sign, x in lines if sign > 0], default=NEVER)
        falling = max([x - self.origin for sign, x in lines if sign < 0], default=NEVER)
        if charge.growth == LINEAR and rising + falling <= 2 * floor:
            rising, falling = rising - (rising - floor) % step, falling - (falling - floor) % step
        else:
            rising, falling = rising - step + 1, falling - step + 1
        self.structure.store.spend(20 * len(own))
        for t in range(len(own)):
            date = (first + t) * step
            own[t] += charge.cost(max(rising + date, falling - date))

    def _fill(self, node: Node, costs: list[int | None]) -> None:
        """A label with no cost is not possible."""
        least = min([cost for cost in costs if cost is not None])
        self.constant += least * self.scale
        for k, cost in enumerate(costs):
            node.costs[k] = self.cap if cost is None else min((cost - least) * self.scale, self.cap)
        self.size += len(costs)
        self.widest = max(self.widest, int(node.count))
        self.structure.store.spend(10 * len(costs))

    def _add_date(self, charge: Charge) -> None:
        """A charge on the latest of several dates gets a node of its own."""
        pieces = [x for x in charge.pieces if x.sign > 0 and min(self._offsets(x)) > NEVER // 2]
        low = max([int(x.activity.start.min) + min(self._offsets(x)) for x in pieces], default=0)
        high = max([int(x.activity.start.max) + max(self._offsets(x)) for x in pieces], default=0)
        if not pieces or high - low > 2 * self.span:
            self.constant += charge.cost(charge.floor) * self.scale
            return
        first = (low - self.origin) // self.step
        node = Node(first, -((self.origin - high) // self.step) + 1 - first, 1)
        own = [0] * int(node.count)
        self._charge(charge, [(1, 0)], first, own)
        self._fill(node, list(own))
        self.nodes.append(node)
        for piece in pieces:
            self._join(piece.activity.index, self._offsets(piece), len(self.nodes) - 1, [0])

    def _rank(self, k: int) -> tuple[bool, int, int]:
        return k >= len(self.modes), int(self.nodes[k].first), k

    def _join(self, before: int, leaving: list[int], after: int, arriving: list[int]) -> None:
        if max(leaving) - min(leaving) + max(arriving) - min(arriving) > 2 * self.span:
            return
        length = join(
            self.nodes[before],
            [lag // self.step for lag in leaving],
            self.nodes[after],
            [lag // self.step for lag in arriving],
            self._rank(before) < self._rank(after),
        )
        self.size += 4 * length
        self.widest = max(self.widest, length)
