"""What the graph's readers have found so far, and which nodes it accounts for."""

from typing import final

from pyfz.core.integers import intersection
from pyfz.core.variable import IntVar
from pyfz.structure.graph.algebra import opened
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.loads import Load
from pyfz.structure.graph.nodes import Decision, Node, Part
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import Activity, ByMode, Mode, ScheduleData, Use


@final
class Additions:
    """`data` grows as the readers work. An activity's start is a node of the graph plus a shift."""

    def __init__(self, data: ScheduleData, structure: Structure, graph: ExpressionGraph) -> None:
        self.data = data
        self.structure = structure
        self.graph = graph
        self.activities = list(data.activities)
        self.starts: dict[Node, tuple[int, int]] = {}  # its activity, and the shift
        self.added: list[Decision] = []  # the starts of the activities that only the graph shows
        self.outset = Decision([(0, 0)])  # the start of one from which fixed dates are counted
        self.read: set[Node] = set()  # the constraints and the terms that are accounted for
        self.terms: dict[Node, list[Part]] = {}  # the unread ones of the objective, by their node
        self.parts: dict[IntVar, list[Node]] = {}  # of each of those, as the first readers left it
        self.sources: set[int] = set()  # further constraints that are accounted for, by number
        self.bought: list[Decision] = []  # for each purchase
        self.stock_sources: list[list[int]] = []  # for each reservoir, constraints that limit it
        self.permutations: list[int] = []  # the sizes of those whose dates go by position
        self.successors: dict[int, Node] = {}  # of the activities on a circuit
        self.variables = {x.plain(): x.constant for x in graph.free.values() if x.plain()}
        self.lengths: dict[Node, list[Node]] = {}  # of the boxes that begin at a start
        for own in structure.activities:
            expression = graph.expressions.get(own.start)
            node = None if expression is None else expression.plain()
            if expression is not None and isinstance(node, Decision):
                self.starts.setdefault(node, (own.index, expression.constant - data.origin))
        for load in [each for each in graph.nodes if isinstance(each, Load) and not each.is_stock]:
            for box in load.boxes:
                self.lengths.setdefault(box.start, []).append(box.duration)

    def shift_of(self, node: Node) -> int | None:
        """What makes the node a date of the data, if it is a start or a variable of the model."""
        if node in self.starts:
            return self.starts[node][1]
        shift = self.variables.get(node)
        if shift is None or int(node.low) + shift < self.data.origin:
            return None
        return shift - self.data.origin

    def activity(self, start: Decision, shift: int) -> int:
        """The one that has this start. If there is none, it is made, with this shift."""
        if start not in self.starts:
            ranges = tuple([(low + shift, high + shift) for low, high in start.ranges()])
            consumption = (0,) * len(self.data.nonrenewables)
            mode = Mode(0, ranges[0][0], ranges[-1][1], 0, (), 0, consumption)
            self.starts[start] = len(self.activities), shift
            self.activities.append(Activity(ranges, (mode,), True, mode, False))
            self.added.append(start)
        return self.starts[start][0]

    def added_starts(self) -> list[tuple[IntVar, int] | None]:
        """For each added activity, its variable if it has one, and the value of that at date 0."""
        plain = {each.plain(): (x, each.constant) for x, each in self.graph.free.items()}
        return [
            (plain[x][0], plain[x][1] - self.starts[x][1]) if x in plain else None
            for x in self.added
        ]

    def confine_starts(self) -> None:
        """The graph may know of dates at which a task cannot start."""
        for node, (number, shift) in self.starts.items():
            assert isinstance(node, Decision)
            own, allowed = (
                self.activities[number],
                [(a + shift, b + shift) for a, b in node.ranges()],
            )
            starts = intersection(list(own.starts), allowed)
            self.activities[number] = own._replace(starts=tuple(starts) or own.starts)

    def take(self, number: int, resource: int, length: int, amount: int) -> None:
        """The activity has a further use, in every mode."""

        def using(mode: Mode) -> Mode:
            uses = list(mode.uses) + [Use(resource, length, amount, -1 - resource)]
            return mode._replace(duration=max(mode.duration, length), uses=tuple(uses))

        own = self.activities[number]
        modes = tuple([using(mode) for mode in own.modes])
        self.activities[number] = own._replace(modes=modes, loosest=using(own.loosest))

    def date(self, node: Node) -> tuple[int, ByMode] | None:
        """An activity, and for each of its modes how far the node lies after its start."""
        expression = opened(node, 4)
        if not expression.parts:
            return self.activity(self.outset, 0), (expression.constant,)
        for start, weight, table in expression.parts:
            if start in self.starts and weight == 1 and table is None:
                number, shift = self.starts[start]
                modes, offset = self.activities[number].modes, expression.constant - shift
                rest = [part for part in expression.parts if part[0] is not start]
                if not rest:
                    return number, (offset,) * len(modes)
                for length in [opened(each, 4) for each in self.lengths.get(start, [])]:
                    if length.parts == rest:
                        return number, tuple([x.duration - length.constant + offset for x in modes])
        return None
