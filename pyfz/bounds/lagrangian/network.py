"""The schedule on a grid of dates: a node for each activity, its lags, and the multipliers.

The grid may be coarser than the dates. Round all starts with one random offset: lags that are
rounded down still hold, and each start keeps its mean. So the bound stays true if the line between
the costs of two neighbouring points never passes above the cost of a start between them.
"""

from bisect import bisect_right
from typing import Final, final

from librt.vecs import append, vec

from pyfz.bounds.lagrangian.labels import LabelNode, Passes, join
from pyfz.bounds.lagrangian.multipliers import Booking, Deposit, Multipliers
from pyfz.bounds.lagrangian.purchases import Buyer
from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.structure.schedule import (
    LINEAR,
    NEVER,
    ByMode,
    Change,
    Cost,
    Dates,
    Meter,
    Piece,
    ScheduleData,
    ceiling,
    unpacked,
)

MOST_LABELS: Final = 1_500_000
MANY_LABELS: Final = 150_000  # beyond so many, a task needs no more than `CELLS_A_TASK` cells
CELLS_A_TASK: Final = 8
MOST_CELLS: Final = 100_000
FINEST_SCALE: Final = 1 << 20


@final
class Network:
    """Costs count in `1 / scale` of money. None is above `cap`, so that no sum overflows."""

    def __init__(self, data: ScheduleData, store: Store, gap: int, step: int | None) -> None:
        """The objective's values lie within `gap`. Without a `step`, one is chosen."""
        self.data = data
        self.store = store
        self.modes = [x.modes if x.exact else (x.loosest,) for x in data.activities]
        self.span = max([x.deadline + x.duration for own in self.modes for x in own])
        self.step = step or self._choose_step()
        pieces = sum([len(each.pieces) for each in data.costs])
        self.cap = (1 << 50) // (len(data.activities) + len(data.precedences) + pieces)
        self.scale = max(1, min(FINEST_SCALE, self.cap // (16 * gap + 1)))
        rebates = [min([0, *row]) for each in data.sequences for row in each.prices]
        for machine in data.setups:
            rebates += [min([0, *machine.prices[seat.kind]]) for seat in machine.seats]
        self.constant = (data.constant + sum(rebates)) * self.scale
        self.size = 0  # of the labels and the potentials, in all
        self.widest = 0
        self.cells = (self.span + max([x.duration for y in self.modes for x in y])) // self.step + 4
        self.by_resource = self._multipliers()
        self.multipliers = [each for own in self.by_resource for each in own]
        self.buyers = [Buyer(each, self.by_resource) for each in data.purchases]
        self.costs: dict[int, list[Cost]] = {}  # of one activity alone
        shared = [each for each in data.costs if not self._give_to_one(each)]
        self.nodes = [self._node(k) for k in range(len(self.modes))]
        self._add_levels()
        for each in data.precedences:
            before, after = each.before, each.after
            is_listed = data.activities[before].exact and data.activities[after].exact
            if is_listed and each.shortest() > NEVER // 2:
                self._join(before, each.leaving, after, each.arriving)
            else:
                leaving = (each.sure,) * len(self.modes[before])
                self._join(before, leaving, after, (0,) * len(self.modes[after]))
        for cost in shared:
            self._add_date(cost)
        order = sorted(range(len(self.nodes)), key=self._rank)
        self.passes = Passes([self.nodes[k] for k in order], self.widest, self.cap)

    def _choose_step(self) -> int:
        modes, data, step = self.modes, self.data, self.data.step
        windows = [max([x.deadline for x in own]) - min([x.release for x in own]) for own in modes]
        dates = sum([window * len(modes[k]) for k, window in enumerate(windows)])
        ties = sum([windows[x.before] + windows[x.after] for x in data.precedences])
        ties += self.span * sum([len(each.pieces) > 1 for each in data.costs])
        length = sum([own[0].duration for own in modes]) // len(modes)
        while (
            max(dates, ties // 4) > MOST_LABELS * step
            or self.span > MOST_CELLS * step
            or (dates > MANY_LABELS * step and length > CELLS_A_TASK * step)
        ):
            step *= 2
        return step

    def earnings(self) -> int:
        """The most that the resources can earn at the multipliers."""
        total = sum([each.earnings() for each in self.multipliers])
        return total + sum([each.earnings(self.step, self.scale) for each in self.buyers])

    def _multipliers(self) -> list[list[Multipliers]]:
        heaviest = max([sum([use.amount for use in x.uses]) for own in self.modes for x in own])
        meters = [[x for x in each.meters if x.exact] for each in self.data.resources]
        for meter in [meter for own in meters for meter in own]:
            self.constant += self.scale * meter.largest * max([x.low for x in meter.tariffs])
        return [[self._priced(meter, heaviest) for meter in own] for own in meters]

    def _priced(self, meter: Meter, heaviest: int) -> Multipliers:
        highest = self.cap // (2 * self.cells * max(1, heaviest))
        return Multipliers(meter, self.step, self.cells, self.span, self.scale, highest)

    def _add_levels(self) -> None:
        """Each side of a reservoir has multipliers. A non-renewable resource has just one."""
        data, activities = self.data, self.data.activities
        at_once = -self.cells * self.step
        levels: list[tuple[Meter, list[tuple[Change, ByMode]]]] = []
        for each in data.reservoirs:
            is_listed = each.exact and all(activities[x.activity].exact for x in each.changes)
            for sign, most in ((1, each.most), (-1, -each.least)):
                if is_listed and most < LIMIT:
                    own = [(x, (sign * x.amount,) * len(x.offsets)) for x in each.changes]
                    levels.append((Meter((ceiling(most, most, 0),)), own))
        for k, most in enumerate(data.nonrenewables if all(x.exact for x in activities) else ()):
            amounts = [tuple([mode.consumption[k] for mode in own]) for own in self.modes]
            own = [(Change(j, (at_once,) * len(x), 0), x) for j, x in enumerate(amounts) if any(x)]
            levels.append((Meter((ceiling(most, most, 0)._replace(dates=(0, self.step)),)), own))
        for meter, changes in levels:
            heaviest = len(levels) * sum([max([abs(x) for x in own]) for _, own in changes])
            if heaviest < self.cap:
                self.multipliers.append(self._priced(meter, heaviest))
                for change, own_amounts in changes:
                    deposits = self.nodes[change.activity].deposits
                    for k, amount in enumerate(own_amounts):
                        deposit = Deposit(self.multipliers[-1], change.offsets[k], amount)
                        deposits[k] = append(deposits[k], deposit)

    def _offsets(self, piece: Piece) -> ByMode:
        return piece.offsets if self.data.activities[piece.activity].exact else (piece.sure,)

    def _give_to_one(self, cost: Cost) -> bool:
        owners = {piece.activity for piece in cost.pieces}
        if len(owners) == 1:
            self.costs.setdefault(owners.pop(), []).append(cost)
            return True
        return False

    def _node(self, activity: int) -> LabelNode:
        modes, step = self.modes[activity], self.step
        windows = [(x.release // step, -(-x.deadline // step)) for x in modes]
        first, last = min([low for low, _ in windows]), max([high for _, high in windows])
        node = LabelNode(first, last + 1 - first, len(modes))
        costs: list[int | None] = []
        prices = self._prices(activity, first, last)
        allowed = self._points(self.data.activities[activity].starts)
        for k, mode in enumerate(modes):
            own = [mode.fee + x for x in prices]
            for cost in self.costs.get(activity, []):
                lines = [(piece.sign, self._offsets(piece)[k]) for piece in cost.pieces]
                self._charge(cost, lines, first, own)
            low, high = windows[k]
            points = allowed & self._points(unpacked(mode.starts)) if mode.starts else allowed
            costs += [
                x if low <= t <= high and t in points else None for t, x in enumerate(own, first)
            ]
            uses = [use for use in mode.uses if use.amount < self.cap]
            node.bookings[k] = vec[Booking](
                [Booking(each, use) for use in uses for each in self.by_resource[use.resource]]
            )
        self._fill(node, costs)
        return node

    def _points(self, starts: Dates) -> set[int]:
        """Those that lie next to one of the starts."""
        step = self.step
        return {t for low, high in starts for t in range(low // step, -(-high // step) + 1)}

    def _prices(self, activity: int, first: int, last: int) -> list[int]:
        """At each point, the least price of a start that lies next to it."""
        (dates, prices), step = self.data.activities[activity].prices, self.step
        if not prices:
            return [0] * (last + 1 - first)
        found: list[int] = []
        for t in range(first, last + 1):
            low = max(0, bisect_right(dates, (t - 1) * step + 1) - 1)
            found.append(min(prices[low : max(1, bisect_right(dates, (t + 1) * step - 1))]))
        return found

    def _charge(self, cost: Cost, lines: list[tuple[int, int]], first: int, own: list[int]) -> None:
        """Add the cost at each point. Its kinks move onto the grid, or else it is delayed."""
        step, floor = self.step, cost.floor
        rising = max([x for sign, x in lines if sign > 0], default=NEVER)
        falling = max([x for sign, x in lines if sign < 0], default=NEVER)
        if cost.growth == LINEAR and rising + falling <= 2 * floor:
            rising, falling = rising - (rising - floor) % step, falling - (falling - floor) % step
        else:
            rising, falling = rising - step + 1, falling - step + 1
        self.store.spend(20 * len(own))
        for t in range(len(own)):
            date = (first + t) * step
            own[t] += cost.at(max(rising + date, falling - date))

    def _fill(self, node: LabelNode, costs: list[int | None]) -> None:
        """A label with no cost is not possible."""
        least = min([cost for cost in costs if cost is not None], default=0)
        self.constant += least * self.scale
        for k, cost in enumerate(costs):
            node.costs[k] = self.cap if cost is None else min((cost - least) * self.scale, self.cap)
        self.size += len(costs)
        self.widest = max(self.widest, int(node.count))
        self.store.spend(10 * len(costs))

    def _add_date(self, cost: Cost) -> None:
        """A cost on the latest of several dates gets a node of its own."""
        activities, origin = self.data.activities, self.data.origin
        pieces = [x for x in cost.pieces if x.sign > 0 and min(self._offsets(x)) > NEVER // 2]
        ends = [(x.activity, tuple([y - origin for y in self._offsets(x)])) for x in pieces]
        low = max([activities[k].starts[0][0] + min(lags) for k, lags in ends], default=0)
        high = max([activities[k].starts[-1][1] + max(lags) for k, lags in ends], default=0)
        if not ends or high - low > 2 * self.span:
            self.constant += cost.at(cost.floor) * self.scale
            return
        first = low // self.step
        node = LabelNode(first, -(-high // self.step) + 1 - first, 1)
        own = [0] * int(node.count)
        self._charge(cost, [(1, origin)], first, own)
        self._fill(node, list(own))
        self.nodes.append(node)
        for activity, lags in ends:
            self._join(activity, lags, len(self.nodes) - 1, (0,))

    def _rank(self, k: int) -> tuple[bool, int, int]:
        return k >= len(self.modes), int(self.nodes[k].first), k

    def _join(self, before: int, leaving: ByMode, after: int, arriving: ByMode) -> None:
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
