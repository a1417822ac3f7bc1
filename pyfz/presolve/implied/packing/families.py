"""Finding families of capacity rows whose assignment variables cancel when they are summed."""

from math import gcd
from typing import Final, final

from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.presolve.implied.packing.rows import SAFE, PackingRow, magnitude
from pyfz.propagators.general.linear import EQUAL
from pyfz.propagators.packing.rules import allows
from pyfz.structure.facts import Facts, Terms

LAYERS: Final = 2  # a matrix can have demands both across and down
READINGS: Final = 16  # of each term, on average, before the search gives up


@final
class Demand:
    """The `variables` sum to `amount`, or to no less unless `exact`."""

    def __init__(self, variables: list[IntVar], amount: int, exact: bool) -> None:
        self.variables = variables
        self.amount = amount
        self.exact = exact


Layer = dict[IntVar, Demand]
"""Demands that share no variable."""


@final
class Capacity:
    """A row whose positive `items` each belong to a different demand."""

    def __init__(self, row: PackingRow, items: Terms) -> None:
        self.row = row
        self.items = items
        self.factor = 0  # its multiplier, once it is in a family


@final
class RowFamily:
    """Rows that hold each variable of their demands once, a demand's all with the same weight."""

    def __init__(self, layer: Layer) -> None:
        self.layer = layer
        self.rows: list[Capacity] = []
        self.weights: dict[Demand, int] = {}
        self.waiting: list[IntVar] = []
        self.covered: set[IntVar] = set()

    def total(self) -> int:
        return sum([weight * demand.amount for demand, weight in self.weights.items()])

    def is_exact(self) -> bool:
        return all(demand.exact for demand in self.weights)

    def fits(self) -> bool:
        sizes = [
            each.factor * (abs(each.row.bound) + magnitude(each.row.terms)) for each in self.rows
        ]
        return sum(sizes) + abs(self.total()) <= SAFE

    def admit(self, capacity: Capacity) -> bool:
        """Take a row if some multiple of it agrees with the weights so far."""
        above = below = 0  # the multiple, as a fraction
        for variable, coefficient in capacity.items.items():
            weight = self.weights.get(self.layer[variable], 0)
            if variable in self.covered or (weight and weight * below != coefficient * above):
                return False
            if weight:
                above, below = weight, coefficient
        above, below = (above // gcd(above, below), below // gcd(above, below)) if above else (1, 1)
        if below > 1:
            if self.rows[0].factor * below > SAFE:
                return False
            self.weights = {demand: weight * below for demand, weight in self.weights.items()}
            for each in self.rows:
                each.factor *= below
        capacity.factor = above
        self.rows.append(capacity)
        for variable, coefficient in capacity.items.items():
            self.covered.add(variable)
            if (demand := self.layer[variable]) not in self.weights:
                self.weights[demand] = above * coefficient
                self.waiting += demand.variables
        return True


def find_families(store: Store, rows: list[PackingRow], implied: list[Demand]) -> list[RowFamily]:
    rows = [row for row in rows if allows(row.choice, "aggregate")]
    stated = [(row, _stated_demand(row)) for row in rows]
    demands = [demand for _, demand in stated if demand is not None] + implied
    layers: list[Layer] = [{} for _ in range(LAYERS)]
    for demand in demands:
        for layer in layers:
            if not any(variable in layer for variable in demand.variables):
                layer.update(dict.fromkeys(demand.variables, demand))
                break
    families: list[RowFamily] = []
    for layer in layers:
        others = [row for row, demand in stated if layer and not _is_in(demand, layer)]
        families += _families_in(store, layer, others)
    return families


def _is_in(demand: Demand | None, layer: Layer) -> bool:
    return demand is not None and layer.get(demand.variables[0]) is demand


def _stated_demand(row: PackingRow) -> Demand | None:
    sign = next(iter(row.terms.values()))
    if len(row.terms) < 2 or not (sign == -1 or (sign == 1 and row.exact)):
        return None
    if any(a != sign or x.min < 0 for x, a in row.terms.items()) or sign * row.bound <= 0:
        return None
    return Demand(list(row.terms), sign * row.bound, row.exact)


def implied_demands(facts: Facts) -> list[Demand]:
    """Of the Booleans `x = value`, for all the values of `x`, exactly one is true."""
    guards: dict[IntVar, dict[int, IntVar]] = {}
    for row in facts.rows:
        if row.reified and row.relation == EQUAL and row.guard and not row.guard.is_fixed():
            terms, bound = row.open_terms()
            for x, weight in terms.items():
                alone = len(terms) == abs(weight) == 1 and abs(bound) <= SAFE
                if alone and x.contains(weight * bound):
                    guards.setdefault(x, {})[weight * bound] = row.guard
    return [
        Demand(list(by_value.values()), 1, True)
        for variable, by_value in guards.items()
        if len(set(by_value.values())) == variable.size()
    ]


def _families_in(store: Store, layer: Layer, rows: list[PackingRow]) -> list[RowFamily]:
    """Grow a family from each row that is in none yet, until its demands are covered."""
    capacities = [each for row in rows if (each := _capacity(row, layer)) is not None]
    holders: dict[IntVar, list[Capacity]] = {}  # the next to try comes last
    for capacity in reversed(capacities):
        for variable in capacity.items:
            holders.setdefault(variable, []).append(capacity)
    budget = READINGS * (len(layer) + sum([len(each.items) for each in capacities]))
    families: list[RowFamily] = []
    for seed in capacities:
        if seed.factor or budget < 0:
            continue
        family = RowFamily(layer)
        family.admit(seed)
        complete = True
        while complete and family.waiting:
            variable = family.waiting.pop()
            budget -= 1
            if variable not in family.covered:
                complete, readings = _cover(family, holders.get(variable, []))
                budget -= readings
                store.spend(30 * readings)
                complete = complete and budget >= 0
        budget -= len(family.waiting)
        if complete and len(family.weights) > 1 and family.fits():
            families.append(family)
    return families


def _cover(family: RowFamily, holders: list[Capacity]) -> tuple[bool, int]:
    """Admit one of the rows that hold a variable. Returns whether it did, and the terms read."""
    while holders and holders[-1].factor:
        holders.pop()
    readings = 0
    for capacity in reversed(holders):
        readings += 1 if capacity.factor else len(capacity.items)
        if not capacity.factor and family.admit(capacity):
            return True, readings
    return False, readings


def _capacity(row: PackingRow, layer: Layer) -> Capacity | None:
    for sign in [1, -1] if row.exact else [1]:
        items = {x: sign * a for x, a in row.terms.items() if sign * a > 0 and x in layer}
        if items and len({layer[variable] for variable in items}) == len(items):
            return Capacity(row if sign > 0 else row.negated(), items)
    return None
