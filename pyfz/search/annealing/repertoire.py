"""Which moves a model gets, and how much of the work each has at first."""

from math import log2
from typing import Final, final

from librt.vecs import append

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.search.annealing.jobs import Job, LineUp, Overtake, Sell, Shift
from pyfz.search.annealing.knobs import K
from pyfz.search.annealing.mending import NARROW, Mender
from pyfz.search.annealing.moves import Jump, Move, Nudge, Press, Swap
from pyfz.search.annealing.orders import Relink, Reorder, Tour
from pyfz.search.plan import SearchPlan
from pyfz.structure.graph.algebra import flattened
from pyfz.structure.graph.functions import Element, Extremum
from pyfz.structure.graph.indexed import Strays
from pyfz.structure.graph.loads import Box, Load
from pyfz.structure.graph.nodes import Decision, Node, Row, Sum, Term
from pyfz.structure.graph.ordering import DOWN, UP, in_order, pressures
from pyfz.structure.widening.additions import Additions
from pyfz.structure.widening.sequences import Succession, find_successions

MOST_CHOICES: Final = 24  # of one job
FEWEST_PRESSED: Final = 3  # items of a maximum


def bits(decisions: list[Decision]) -> float:
    return sum([log2(float(int(x.high - x.low) // int(x.stride) + 1)) for x in decisions], 0.0)


def sources(node: Node) -> list[Decision]:
    """The decisions that a node follows from, if they are few."""
    seen, waiting = {node}, [node]
    for each in waiting:
        if len(waiting) > 4 * MOST_CHOICES:
            return []
        fresh = [x for x, _ in each.inputs() if x not in seen]
        seen.update(fresh)
        waiting += list(dict.fromkeys(fresh))
    return [x for x in waiting if isinstance(x, Decision) and x.leader is None and x.low < x.high]


def anchor(node: Node) -> Node:
    """The widest plain term of a sum, which it moves with."""
    while isinstance(node, Sum):
        plain = [x.node for x in node.terms if x.table is None and x.weight == 1]
        if not plain and len(node.terms) == 1:
            plain = [node.terms[0].node]
        if not plain:
            break
        widths = [int(x.high - x.low) for x in plain]
        node = plain[widths.index(max(widths))]
    return node


@final
class Repertoire:
    """Work is shared among groups of decisions by the logarithm of their number of assignments."""

    def __init__(self, plan: SearchPlan, additions: Additions, mender: Mender) -> None:
        self.additions = additions
        self.graph = graph = additions.graph
        self.mender = mender
        self.moves: list[Move] = []
        self.makespan: Extremum | None = None
        self.directions: dict[Node, bool] = {}  # of the arrays, for the mirror of their tour
        self.tours: list[Tour] = []
        self.permutations: list[list[Decision]] = []
        self.left = dict.fromkeys(graph.decisions)  # those that have no moves yet
        roots: list[Node] = [graph.objective, *graph.rows, *graph.hard_loads]
        self.pressed = pressures(in_order(roots), roots, True)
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
        self._add_jobs()
        if additions.bought and graph.hard_loads:
            self.moves.append(
                Sell(mender, K[46] * bits(additions.bought), additions.bought, graph.hard_loads)
            )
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
        if own and self._is_mirror(own):
            self._take(own)
            self._direct(set(own))
        if not own or own[0] not in self.left:
            return
        costs, _ = flattened([(self.graph.objective, 1, None)])
        tour, share = Tour(strays, dates, succession.is_forwards, costs), self._take(own) * K[22]
        self.tours.append(tour)
        for pulls, part in ((0, K[36]), (1, K[37]), (int(K[21]), K[38])) if dates else ((1, 1.0),):
            for swaps in (False, True):
                self.moves.append(Relink(self.mender, share * part / 2, tour, swaps, pulls))
        for each in own:
            each.no_rise = each.no_fall = LIMIT
        self._direct(set(own))

    def _is_mirror(self, members: list[Decision]) -> bool:
        """As in `previous[next[i]] = i`: an earlier tour's moves set them, through repair."""
        terms = [row.yielding for row in self.graph.rows if row.yielding is not None]
        arrays = {x.node.array for x in terms if isinstance(x.node, Element)}
        return any(set(members).issubset(list(each.items)) for each in arrays)

    def _direct(self, successors: set[Decision]) -> None:
        """Make equations such as `load[next[i]] = load[i] + weight[i]` pass their values one way.

        That is away from the depots, whose values are constant.
        """
        found: dict[Node, list[tuple[Row, Term, list[Term]]]] = {}
        for row in [
            each for each in self.graph.rows if each.least == each.most or len(each.terms) == 1
        ]:
            plain = [x for x in row.terms if x.table is None and -1 <= x.weight <= 1]
            own = [x for x in plain if isinstance(x.node, Decision) and x.node not in successors]
            for term in plain:
                if isinstance(term.node, Element) and term.node.selector in successors:
                    found.setdefault(term.node.array, []).append((row, term, own))
        for array, rows in found.items():
            is_forwards = self.directions.get(array, any(not own for _, _, own in rows))
            self.directions[array] = not is_forwards
            for row, term, own in rows:
                row.yielding = term if is_forwards or not own else own[0]

    def _add_permutation(self, succession: Succession) -> None:
        own, first = self._members(succession), succession.first
        if not own:
            return
        share = self._take(own) * (K[22] if succession.dates else 1.0)
        succession.row.is_kept = True
        self.permutations.append(own)
        self.moves.append(Reorder(self.mender, 0.7 * share, own, succession.dates, first, False))
        if len(own) == succession.size:
            self.moves.append(Reorder(self.mender, 0.3 * share, own, [], first, True))

    def _add_jobs(self) -> None:
        jobs: dict[Decision, Job] = {}
        lines: list[list[tuple[Job, Box]]] = []
        for boxes in self._resources():
            starts = [(anchor(box.start), box) for box in boxes]
            lines.append([])
            for start, box in starts:
                if isinstance(start, Decision) and start in self.left:
                    job = jobs[start] = jobs.get(start) or Job(start)
                    job.boxes, start.is_date = append(job.boxes, box), True
                    lines[-1].append((job, box))
        if not jobs:
            return
        share, every, mender = self._take(list(jobs)), list(jobs.values()), self.mender
        choosing = self._find_choices(jobs)
        lines = [line for line in lines if len(line) > 1]
        self.moves += [
            Nudge(mender, K[10] * share, list(jobs)),
            Shift(mender, K[11] * share, every, False),
            Jump(mender, K[12] * share, list(jobs)),
        ]
        for by_use in (True, False) if lines else ():
            own = [LineUp(line, by_use) for line in lines]
            self.moves.append(Overtake(mender, (K[13] if by_use else K[14]) * share, own, False))
        if choosing:
            share = bits(list(dict.fromkeys([x for job in choosing for x in job.choices])))
            across = LineUp([(job, _longest(job)) for job in choosing], False)
            across.takes_all = True
            self.moves.append(Shift(mender, K[15] * share, choosing, True))
            self.moves.append(Overtake(mender, K[16] * share, [across], True))

    def _resources(self) -> list[list[Box]]:
        """The graph's loads, and for the starts that are on none of them, those that were read."""
        found = [
            list(node.boxes)
            for node in self.graph.nodes
            if isinstance(node, Load) and not node.rows
        ]
        known = {anchor(box.start) for boxes in found for box in boxes}
        data = self.additions.data
        read: list[list[Box]] = [[] for _ in data.resources]
        for start, (number, shift) in self.additions.starts.items():
            modes = () if start in known else data.activities[number].modes
            for k, use in {use.resource: use for mode in modes for use in mode.uses}.items():
                length, amount = Node(use.length, use.length), Node(use.amount, use.amount)
                read[k].append(Box(start, shift, length, amount))
        return found + read

    def _find_choices(self, jobs: dict[Decision, Job]) -> list[Job]:
        """A job's are those that shape its boxes, and those at its place in arrays as long."""
        found: dict[Decision, list[Decision]] = {start: [] for start in jobs}
        flat = [[x for row in rows for x in row] for rows in self.arrays]
        for starts in [each for each in flat if each and each[0] in jobs]:
            for others in [each for each in flat if len(each) == len(starts)]:
                for start, other in zip(starts, others, strict=True):
                    found.get(start, []).append(other)
        for start, job in jobs.items():
            nodes = [x for box in job.boxes for x in (box.start, box.duration, box.use)]
            found[start] += [x for node in nodes if node.low < node.high for x in sources(node)]
            for choice in [x for x in dict.fromkeys(found[start]) if x in self.left][:MOST_CHOICES]:
                job.choices = append(job.choices, choice)
        return [job for job in jobs.values() if len(job.choices)]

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
            share = K[17] * sum([move.share for move in self.moves], 0.0)
            self.moves.append(Press(self.mender, share, extrema))


def _is_date(node: Node) -> bool:
    return isinstance(node, Decision) and node.is_date


def _longest(job: Job) -> Box:
    lengths = [int(box.duration.high) for box in job.boxes]
    return job.boxes[lengths.index(max(lengths))]
