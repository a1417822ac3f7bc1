# pyfz: interpreted
"""The rows of the globals on choices: different values, circuits, setups and tables of tuples."""

import numpy as np

from pyfz.bounds.linear.matrix import Floats, Integers
from pyfz.bounds.linear.programme import Block, Form
from pyfz.bounds.linear.rows import Linearisation
from pyfz.propagators.general.graph import components
from pyfz.structure.graph.indexed import Distinct, Mismatch, Strays
from pyfz.structure.graph.nodes import Node
from pyfz.structure.graph.setups import SetupMachine

MOST_PAIRS = 40_000  # of an item and a value
MOST_TUPLES = 5_000
LEAST_FLOWS = 0.001, 0.3, 0.5
VIOLATION = 0.05  # less is not worth a cut

Items = list[tuple[Block | None, Integers]]
"""For each, its block unless it is fixed, and its value under each label."""


def _tabulated(forms: Linearisation, nodes: list[Node]) -> Items:
    """There are none if one has no block and is not fixed, or if they have too many values."""
    homes, items = forms.blocks.homes, []
    for node in nodes:
        block = homes.get(node)
        if block is None and node.low < node.high:
            return []
        items.append((block, forms.form(node, 0).vectors[block] if block else np.array([node.low])))
    return items if sum(len(values) for _, values in items) <= MOST_PAIRS else []


def _takers(forms: Linearisation, items: Items) -> dict[int, list[Form]]:
    """For each value, a form for each item that may have it, which is 1 if it does."""
    found: dict[int, list[Form]] = {}
    for block, values in items:
        forms.programme.spend(600 * len(values))
        for value in set(values.tolist()):
            has = Form.of_block(block, (values == value).astype(np.int64), 1) if block else Form(1)
            found.setdefault(value, []).append(has)
    return found


def define_distinct(forms: Linearisation, own: Form, node: Distinct, side: int) -> None:
    """A value is used if any item has it, and only then."""
    used = []
    for takers in _takers(forms, _tabulated(forms, list(node.items))).values():
        used.append((1, column := forms.programme.column(0, 1)))
        for each in takers if side > 0 else [Form.sum([(1, x) for x in takers])]:
            forms.hold(each, column, side)
    if used:
        forms.hold(Form.sum(used), own, side)


def hold_bill(forms: Linearisation, own: Form, machine: SetupMachine) -> None:
    """A task pays at least the cheapest change to its kind.

    Each kind on the machine, but for the first, is also changed to from another.
    """
    changes, column = machine.setups, forms.programme.column
    cheapest, foreign = changes.cheapest, changes.foreign
    uses = [(int(kind), box.use) for kind, box in zip(changes.kinds, machine.boxes, strict=True)]
    is_used = {kind: column(0, 1) for kind in sorted({kind for kind, use in uses if use.high})}
    is_first = {kind: column(0, 1) for kind in is_used}
    for kind, use in uses:
        if use.high:
            forms.hold(forms.form(use, 1), is_used[kind], 1)
    items = [(1, forms.total([(use, cheapest[kind], None) for kind, use in uses], 0, 1))]
    for kind, first in is_first.items():
        forms.hold(first, is_used[kind], 1)
        items += [(foreign[kind] - cheapest[kind], is_used[kind]), (-foreign[kind], first)]
    forms.hold(Form.sum([(1, first) for first in is_first.values()]), Form(1), 1)
    forms.hold(Form.sum(items), own, 1)


class Circuit:
    """Each node follows exactly one, which is an assignment. Subtours are cut off as they arise."""

    def __init__(self, forms: Linearisation, node: Strays) -> None:
        self.programme = forms.programme
        items = _tabulated(forms, list(node.successors))
        for takers in _takers(forms, items).values():
            self.programme.add_form(Form.sum([(1, x) for x in takers], -1), True)
        self.arcs = [(block, values - node.first) for block, values in items if node.whole]

    def separate(self, shares: Floats) -> int:
        """Some arc leaves each set of nodes (Dantzig, Fulkerson and Johnson 1954).

        The sets tried are the strong components of the arcs that have more than some share.
        Returns the number of cuts.
        """
        flows = [shares[block.columns] if block else np.ones(1) for block, _ in self.arcs]
        size = len(flows)
        sets: dict[tuple[int, ...], None] = {}
        for least in LEAST_FLOWS:
            arcs = [own[flow > least] for (_, own), flow in zip(self.arcs, flows, strict=True)]
            homes = np.array(components([x[(x >= 0) & (x < size)].tolist() for x in arcs]))
            sets.update({tuple((homes == x).nonzero()[0].tolist()): None for x in np.unique(homes)})
            self.programme.spend(1000 * size)
        return sum(self._cut(each, flows) for each in sets if 1 < len(each) < size)

    def _cut(self, members: tuple[int, ...], flows: list[Floats]) -> bool:
        items, inner = [], 0.0
        for k in members:
            block, stays = self.arcs[k][0], np.isin(self.arcs[k][1], members).astype(np.int64)
            items.append((1, Form.of_block(block, stays) if block else Form(int(stays[0]))))
            inner += float(flows[k] @ stays)
        self.programme.spend(3000 * len(members))
        if is_broken := inner > len(members) - 1 + VIOLATION:
            self.programme.add_form(Form.sum(items, 1 - len(members)))
        return is_broken


def require_tuple(forms: Linearisation, node: Mismatch) -> None:
    """A block has a label for each tuple."""
    tuples = np.array(list(node.cells), np.int64).reshape(-1, len(node.items))
    if 0 < len(tuples) <= MOST_TUPLES:
        block = forms.programme.block(len(tuples))
        for item, values in zip(node.items, tuples.T, strict=True):
            gap = Form.sum([(1, forms.opened(item, 0)), (-1, Form.of_block(block, values))])
            forms.programme.require(gap, True)
