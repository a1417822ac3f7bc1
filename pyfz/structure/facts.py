"""What the posters say that they post: the model's constraints, over the store's variables."""

from math import gcd
from typing import final

from pyfz.core.integers import Ranges, intersection
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.general.condition import post_reified
from pyfz.propagators.general.linear import AT_MOST, DIFFERENT, EQUAL, linear
from pyfz.propagators.general.logic import Literal, post_clause
from pyfz.propagators.packing.knapsack import Knapsack
from pyfz.propagators.packing.loads import Loads
from pyfz.propagators.planning.calendar import Calendar
from pyfz.propagators.planning.setups import Changes
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.propagators.soft.resource import SoftResource
from pyfz.structure.stated import StatedResource, StatedStock

Terms = dict[IntVar, int]
"""A weighted sum."""


def least(terms: Terms) -> int:
    return sum([a * int(x.min if a > 0 else x.max) for x, a in terms.items()])


def scaled(terms: Terms, factor: int) -> Terms:
    return {x: factor * a for x, a in terms.items()}


def greatest(terms: Terms) -> int:
    return -least(scaled(terms, -1))


def add_to(terms: Terms, variable: IntVar, weight: int) -> None:
    if total := terms.pop(variable, 0) + weight:
        terms[variable] = total


class Fact:
    """A constraint. Of one that is of no subclass, nothing is known but its variables."""

    def __init__(self, variables: list[IntVar]) -> None:
        self.variables = variables
        self.source = -1  # the number of the model's constraint, if it comes from one
        self.gone = False  # other facts have taken its place
        self.understood = False  # a reader has accounted for it

    def is_settled(self) -> bool:
        return all(x.is_fixed() for x in self.variables)

    def post(self, store: Store) -> None:
        """Post it, if its poster has left that until all the facts are known."""


@final
class Row(Fact):
    """`sum(weights * items) relation bound`, if the Boolean `guard` takes `value`.

    If `reified`, it holds only then.
    """

    def __init__(self, weights: list[int], items: list[IntVar], relation: str, bound: int) -> None:
        super().__init__(items)
        self.weights = weights
        self.items = items
        self.relation = relation
        self.bound = bound
        self.guard: IntVar | None = None
        self.value = 1
        self.reified = False

    def put_under(self, guard: IntVar, value: int, reified: bool) -> None:
        self.guard, self.value, self.reified = guard, value, reified
        self.variables = [*self.items, guard]

    def negation(self) -> "Row":
        """Under the same guard, with the other value."""
        if self.relation == AT_MOST:
            row = Row([-a for a in self.weights], self.items, AT_MOST, -self.bound - 1)
        else:
            relation = DIFFERENT if self.relation == EQUAL else EQUAL
            row = Row(self.weights, self.items, relation, self.bound)
        row.guard, row.value, row.reified = self.guard, 1 - self.value, self.reified
        return row

    def sides(self) -> list["Row"]:
        """The row, and its negation if reified, as far as the guard still allows them."""
        guard = self.guard
        if guard is None:
            return [self]
        both = [self, self.negation()] if self.reified else [self]
        return [row for row in both if guard.contains(row.value)]

    def is_in_force(self) -> bool:
        return self.guard is None or self.guard.min == self.guard.max == self.value

    def open_terms(self) -> tuple[Terms, int]:
        """The terms and the bound, without the fixed variables or a common factor."""
        terms: Terms = {}
        bound, factor = self.bound, 0
        for k, item in enumerate(self.items):
            if item.is_fixed():
                bound -= self.weights[k] * int(item.min)
            else:
                add_to(terms, item, self.weights[k])
        for weight in terms.values():
            factor = 1 if factor == 1 or weight == 1 or weight == -1 else gcd(factor, weight)
        if factor > 1 and (self.relation == AT_MOST or bound % factor == 0):
            return {x: a // factor for x, a in terms.items()}, bound // factor
        return terms, bound

    def post(self, store: Store) -> None:
        condition = linear(self.weights, self.items, self.relation, self.bound)
        if self.guard is None:
            condition.enforce(store)
        else:
            post_reified(store, condition, self.guard, not self.reified, self.value)


@final
class Clause(Fact):
    def __init__(self, literals: list[Literal]) -> None:
        super().__init__([boolean for boolean, _ in literals])
        self.literals = literals

    def is_settled(self) -> bool:
        return any(x.min == x.max == value for x, value in self.literals)

    def post(self, store: Store) -> None:
        post_clause(store, self.literals)


@final
class Gate(Fact):
    """`output` is true if and only if some of the `inputs` is. It is posted as clauses."""

    def __init__(self, output: Literal, inputs: list[Literal]) -> None:
        super().__init__([boolean for boolean, _ in [output, *inputs]])
        self.output = output
        self.inputs = inputs


@final
class Extreme(Fact):
    """`result` is the greatest of the `items` if `sign` is 1, and the least if it is -1."""

    def __init__(self, result: IntVar, items: list[IntVar], sign: int) -> None:
        super().__init__([result, *items])
        self.result = result
        self.items = items
        self.sign = sign


@final
class Lookup(Fact):
    """`result = items[index]`, with indices from 1."""

    def __init__(self, index: IntVar, items: list[IntVar], result: IntVar) -> None:
        super().__init__([index, result, *[item for item in items if not item.is_fixed()]])
        self.index = index
        self.items = items
        self.result = result

    def is_constant(self) -> bool:
        return len(self.variables) == 2


@final
class Square(Fact):
    def __init__(self, base: IntVar, result: IntVar) -> None:
        super().__init__([base, result])
        self.base = base
        self.result = result


@final
class Magnitude(Fact):
    """`result = abs(item)`."""

    def __init__(self, item: IntVar, result: IntVar) -> None:
        super().__init__([item, result])
        self.item = item
        self.result = result


@final
class Hard(Fact):
    """A cumulative resource or a machine."""

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable.variables)
        self.timetable = timetable
        self.tasks = timetable.resource.given
        self.capacity = timetable.resource.capacity


@final
class Soft(Fact):
    """A soft resource. If `confined`, even its tasks that take nothing lie within its periods."""

    def __init__(
        self, soft: SoftResource, tasks: list[Task], confined: bool, automatic: bool
    ) -> None:
        variables = [x for task in tasks for x in task.variables()]
        super().__init__(variables + list(dict.fromkeys([*soft.costs, soft.total])))
        self.size = len(tasks)  # with those that take nothing
        self.automatic = automatic  # its rules were left to `auto`
        self.soft = soft
        self.tasks = soft.resource.given
        self.confined = confined


@final
class Paused(Fact):
    """`span` is the dates that so much `work` takes from `start`, on a calendar."""

    def __init__(self, start: IntVar, work: int, calendar: Calendar, span: IntVar) -> None:
        super().__init__([start, span])
        self.start = start
        self.work = work
        self.calendar = calendar
        self.span = span


@final
class Setup(Fact):
    """The setups of a machine, which is a fact of its own. `total` is the sum of their prices."""

    def __init__(self, tasks: list[Task], changes: Changes, total: IntVar) -> None:
        super().__init__([x for task in tasks for x in task.variables()] + [total])
        self.tasks = tasks
        self.changes = changes
        self.total = total


@final
class Facts:
    """All of them, in the order stated. `public` variables are printed, searched or the user's."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.all: list[Fact] = []
        self.waiting: list[Fact] = []  # not posted yet
        self.rows: list[Row] = []
        self.hard: list[Hard] = []
        self.soft: list[Soft] = []
        self.stated: list[StatedResource] = []
        self.stocks: list[StatedStock] = []
        self.packings: list[Loads] = []
        self.knapsacks: list[Knapsack] = []
        self.public: set[IntVar] = set()
        self.domains: dict[IntVar, Ranges] = {}  # as declared
        self.source = -1  # the constraint that is being posted
        self.uses: list[list[Fact]] = []  # by variable index
        self.indexed = 0  # so many facts are in `uses`

    def state(self, fact: Fact) -> None:
        """Note a constraint that its poster has posted."""
        fact.source = self.source
        self.all.append(fact)
        if isinstance(fact, Row):
            self.rows.append(fact)
        elif isinstance(fact, Hard):
            self.hard.append(fact)
        elif isinstance(fact, Soft):
            self.soft.append(fact)

    def post(self, fact: Fact) -> None:
        self.state(fact)
        fact.post(self.store)

    def defer(self, fact: Fact) -> None:
        """Note a constraint on guards, which is posted once they have been simplified."""
        self.state(fact)
        self.waiting.append(fact)

    def on(self, variable: IntVar) -> list[Fact]:
        """The facts that name an open variable, each as often as it does. Some may be gone."""
        uses = self.uses
        if self.indexed < len(self.all) or variable.index >= len(uses):
            uses += [[] for _ in range(len(self.store.variables) - len(uses))]
            for fact in self.all[self.indexed :]:
                for each in fact.variables:
                    if self.store.depth or not each.is_fixed():  # a probe fixes it only for now
                        uses[each.index].append(fact)
            self.indexed = len(self.all)
        return uses[variable.index]

    def declared(self, variable: IntVar) -> Ranges:
        return self.domains.get(variable) or variable.ranges()

    def confine(self, variable: IntVar, ranges: Ranges) -> None:
        """Note that a poster has narrowed a domain, in a way that none of its facts shows."""
        if not variable.is_fixed():
            self.domains[variable] = intersection(self.declared(variable), ranges)

    def live_on(self, variable: IntVar) -> list[Fact]:
        return [fact for fact in self.on(variable) if not fact.gone]
