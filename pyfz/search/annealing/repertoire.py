"""Which moves a model gets, and how often each is tried."""

from math import log2
from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.search.annealing.carrying import Carrying
from pyfz.search.annealing.job_finding import anchor, find_choices, find_jobs, sources
from pyfz.search.annealing.jobs import Job, LineUp, Overtake, Sell, Shift
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Jump, Move, Nudge, Press, Swap
from pyfz.search.annealing.orders import LONGEST_PULL, Relink, Reorder, Tour
from pyfz.search.annealing.reinsertion import Reinsert
from pyfz.search.annealing.requests import NARROW
from pyfz.search.annealing.resequencing import Resequence, Shop
from pyfz.search.plan import SearchPlan
from pyfz.structure.graph.algebra import flattened
from pyfz.structure.graph.functions import Extremum
from pyfz.structure.graph.indexed import Strays
from pyfz.structure.graph.loads import Box
from pyfz.structure.graph.nodes import Decision, Node
from pyfz.structure.graph.ordering import DOWN, UP, in_order, pressures
from pyfz.structure.graph.overloads import Overload
from pyfz.structure.graph.setups import SetupMachine
from pyfz.structure.widening.additions import Additions
from pyfz.structure.widening.sequences import Succession, find_successions

ORDER_FACTOR: Final = 4.0  # on the share of an order that has dates, which only follow it
PULLS: Final = [(0, 0.35), (1, 0.4), (LONGEST_PULL, 0.25)]  # each with its part of that share
SETUP_FACTOR: Final = 8.0  # the same two, for a machine with setups
SETUP_PULLS: Final = [(0, 0.5), (1, 0.35), (LONGEST_PULL, 0.15)]
FEWEST_PRESSED: Final = 3  # items of a maximum


def bits(decisions: list[Decision]) -> float:
    return sum([log2(float(int(x.high - x.low) // int(x.stride) + 1)) for x in decisions], 0.0)


@final
class Repertoire:
    """A group of decisions has a share of the moves by the bits that it takes to state them."""

    def __init__(self, plan: SearchPlan, additions: Additions, mender: Mender) -> None:
        self.additions = additions
        self.graph = graph = additions.graph
        self.mender = mender
        self.moves: list[Move] = []
        self.makespan: Extremum | None = None
        self.carrying = Carrying(graph.rows)
        self.tours: list[Tour] = []
        self.permutations: list[list[Decision]] = []
        self.left = dict.fromkeys(graph.decisions)  # those that have no moves yet
        roots: list[Node] = [graph.objective, *graph.rows, *graph.hard_loads]
        self.pressed = pressures(in_order(roots), roots, True)
        self.costs, _ = flattened([(graph.objective, 1, None)])
        for cost, weight, table in self.costs:
            if isinstance(cost, Overload) and table is None:
                cost.worth += float(weight)
        self.arrays = [self._grid(rows) for rows in plan.arrays]
        for each in find_successions(graph):
            node = each.row.terms[0].node
            for date in each.dates:
                if isinstance(date, Decision):
                    date.is_date = True
            if isinstance(node, Strays):
                self._add_tour(node, each)
            else:
                self._add_permutation(each)
        self._add_setups()
        self._add_jobs()
        self._add_sales()
        for rows in self.arrays:
            self._add_group([[x for x in row if x in self.left] for row in rows])
        for is_wide in (False, True):
            self._add_group([[x] for x in self.left if (x.high - x.low > NARROW) == is_wide])
        self._add_presses()

    def _decision(self, x: IntVar) -> Decision | None:
        """The one that the variable stands for."""
        expression = self.graph.free.get(x)
        node = None if expression is None else expression.parts[0][0]
        return node if isinstance(node, Decision) and node in self.left else None

    def _grid(self, rows: list[list[IntVar]]) -> list[list[Decision]]:
        found = [[self._decision(x) for x in row] for row in rows]
        return [list(dict.fromkeys([x for x in row if x is not None])) for row in found]

    def _take(self, decisions: list[Decision]) -> float:
        for each in decisions:
            del self.left[each]
        return bits(decisions)

    def _members(self, succession: Succession) -> list[Decision]:
        """Its decisions. There are none if it is short, or some open member is no free decision."""
        loose = [x for x in succession.members if x.low < x.high]
        own = [x for x in dict.fromkeys(loose) if isinstance(x, Decision) and x in self.left]
        return own if len(own) == len(loose) > 2 else []

    def _add_tour(self, strays: Strays, succession: Succession) -> None:
        own, dates = self._members(succession), succession.dates
        share, is_mirror = ORDER_FACTOR * self._take(own), self.carrying.has(own)
        self.carrying.direct(own)
        if is_mirror:
            return
        tour = Tour(strays, dates, succession.is_forwards, self.costs)
        self.tours.append(tour)
        for pulls, part in PULLS if dates else [(1, 1.0)]:
            for swaps in (False, True):
                self.moves.append(Relink(self.mender, share * part / 2, tour, swaps, pulls))
        for each in own:
            each.no_rise = each.no_fall = LIMIT

    def _add_permutation(self, succession: Succession) -> None:
        own, first = self._members(succession), succession.first
        if not own:
            return
        share = self._take(own) * (ORDER_FACTOR if succession.dates else 1.0)
        succession.row.is_kept = True
        self.permutations.append(own)
        self.moves.append(Reorder(self.mender, 0.7 * share, own, succession.dates, first, False))
        if len(own) == succession.size:
            self.moves.append(Reorder(self.mender, 0.3 * share, own, [], first, True))

    def _add_setups(self) -> None:
        machines = [each for each in self.graph.nodes if isinstance(each, SetupMachine)]
        shop = Shop(machines, set(self.left), self.costs)
        size = float(len(shop.starts))
        self._take([x for x in shop.allocations() if x in self.left and size > 1])
        for pulls, part in SETUP_PULLS if size > 1 else []:
            share = SETUP_FACTOR * size * log2(size) * part / 2
            self.moves += [Resequence(self.mender, share, shop, x, pulls) for x in (False, True)]

    def _add_jobs(self) -> None:
        jobs, lines = find_jobs(self.additions, set(self.left))
        starts, mender = [job.start for job in jobs], self.mender
        share = self._take(starts)
        find_choices(
            jobs, [[x for row in rows for x in row] for rows in self.arrays], set(self.left)
        )
        if jobs:
            self.moves.append(Nudge(mender, 0.35 * share, starts))
            self.moves.append(Shift(mender, 0.4 * share, jobs, False))
            self.moves.append(Reinsert(mender, 0.3 * share, jobs, False))
            self.moves.append(Jump(mender, 0.1 * share, starts))
        for by_use, part in [(True, 0.6), (False, 0.32)] if lines else []:
            own = [LineUp(line, by_use) for line in lines]
            self.moves.append(Overtake(mender, part * share, own, False))
        if choosing := [job for job in jobs if len(job.choices)]:
            share = bits(list(dict.fromkeys([x for job in choosing for x in job.choices])))
            across = LineUp([(job, _longest(job)) for job in choosing], False)
            across.takes_all = True
            self.moves.append(Shift(mender, 0.6 * share, choosing, True))
            self.moves.append(Overtake(mender, 0.2 * share, [across], True))
            self.moves.append(Reinsert(mender, 0.4 * share, choosing, True))

    def _add_sales(self) -> None:
        """Of the decisions that a capacity follows from."""
        loads = [x for x in self.graph.hard_loads if any(y.capacity.high for y in x.bands)]
        for load in loads:
            bought = list(dict.fromkeys([x for band in load.bands for x in sources(band.capacity)]))
            if bought:
                self.moves.append(Sell(self.mender, 0.5 * bits(bought), bought, load))

    def _add_group(self, rows: list[list[Decision]]) -> None:
        own = list(dict.fromkeys([x for row in rows for x in row]))
        share, mender = self._take(own), self.mender
        if not own:
            return
        for each in own:
            is_number = len(each.feeds) > 0 or each.comparisons is not None
            each.is_date = each.is_date or (is_number and each.high - each.low > 2 * NARROW)
        kinds = 1 + int(share > len(own)) + int(len(own) > 1)
        self.moves.append(Nudge(mender, share / kinds, own))
        if share > len(own):
            self.moves.append(Jump(mender, share / kinds, own))
        if len(own) > 1:
            self.moves.append(Swap(mender, share / kinds, [row for row in rows if row]))

    def _add_presses(self) -> None:
        extrema = [
            node
            for node, pressure in self.pressed.items()
            if isinstance(node, Extremum)
            and len(node.items) >= FEWEST_PRESSED
            and pressure == (DOWN if node.sign > 0 else UP)
        ]
        ends = [x for x in extrema if x.sign > 0 and any(_is_date(anchor(y)) for y in x.items)]
        self.makespan = ends[0] if len(ends) == 1 else None
        if extrema:
            share = 0.01 * sum([move.share for move in self.moves], 0.0)
            self.moves.append(Press(self.mender, share, extrema))


def _is_date(node: Node) -> bool:
    return isinstance(node, Decision) and node.is_date


def _longest(job: Job) -> Box:
    lengths = [int(box.duration.high) for box in job.boxes]
    return job.boxes[lengths.index(max(lengths))]
