# pyfz: interpreted
"""Handing the labels' reduced costs to the store, which prunes by them, and to search."""

import numpy as np
from librt.vecs import vec
from mypy_extensions import i64

from pyfz.bounds.linear.appraisal import Appraisal
from pyfz.bounds.linear.blocks import Blocks
from pyfz.bounds.linear.matrix import Floats, Integers
from pyfz.bounds.linear.programme import Block
from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.reduced_costs import Choices, ReducedCosts
from pyfz.structure.binding import ActivityVars

MOST_MODES = 200

Place = tuple[Block, Choices, Integers]
"""A block, its variables in the store, and where each of its labels stands among their costs."""


class Pruning:
    """`rule` is a posted propagator. It holds for the solutions up to the `cutoff`."""

    def __init__(self, places: list[Place], store: Store, objective: IntVar, cutoff: int) -> None:
        self.store = store
        self.places = places
        self.rule = ReducedCosts(store, objective, [each for _, each, _ in self.places])
        self.rule.cutoff = cutoff
        self.most = (LIMIT >> 2) // max(1, len(self.places))  # so that no sum overflows
        store.post(self.rule)

    def read(self, appraisal: Appraisal, shares: Floats) -> None:
        """Of equally cheap labels, search will prefer the one with the greatest share."""
        self.rule.base, self.rule.scale = appraisal.base, appraisal.scale
        for block, choices, places in self.places:
            extras = np.full(len(choices.extras), self.most)
            np.minimum.at(extras, places, appraisal.extras[block.columns])
            favourite = places[shares[block.columns].argmax()]
            choices.read(vec[i64](extras.tolist()))
            if extras[favourite] <= appraisal.scale >> 10:
                choices.extras[favourite], choices.cheapest = 0, int(favourite)
            self.store.spend(2000 + 5 * len(extras))


def places_of_modes(
    blocks: list[Block], activities: list[ActivityVars], store: Store
) -> list[Place]:
    """Of blocks that have a label for each of an activity's modes."""
    modes = [[mode.settings for mode in each.modes] for each in activities]
    return [
        (block, Choices(store.constant(0), own, 0, 1, 1), np.arange(block.size))
        for block, own in zip(blocks, modes, strict=True)
        if block.size > 1
    ]


def places_of(blocks: Blocks, store: Store) -> list[Place]:
    return [own for block in blocks.groups if (own := _place(blocks, block, store))]


def _place(blocks: Blocks, block: Block, store: Store) -> Place | None:
    """A date loses values at its ends, and a mode anywhere."""
    group, start = blocks.groups[block], store.constant(0)
    values = {
        x: blocks.total(expression.parts, expression.constant)
        for decision in group
        for x, expression in blocks.variables.get(decision, [])
    }
    plain = [x for x, expression in blocks.variables.get(group[0], []) if expression.plain()]
    points, first, step = np.zeros(block.size, np.int64), 0, group[0].grain
    if plain and (group[0] in blocks.starts or block.size > MOST_MODES):
        start, dates = plain[0], values.pop(plain[0])
        first = int(dates.min())
        points = (dates - first) // step
    store.spend(3000 + 20 * block.size * len(values))
    rows, modes = np.unique(np.array([points * 0, *values.values()]).T, axis=0, return_inverse=True)
    count = int(points.max()) + 1
    if not 1 < len(rows) * count <= 8 * block.size or len(rows) > MOST_MODES:
        return None
    settings = [_settings(list(values), rows[:, 1:], k) for k in range(len(rows))]
    return block, Choices(start, settings, first, step, count), modes.ravel() * count + points


def _settings(variables: list[IntVar], rows: Integers, mode: int) -> dict[IntVar, int]:
    """The values that select a mode: just one, if no other mode has it."""
    telling = ((rows == rows[mode]).sum(0) == 1).nonzero()[0][:1].tolist()
    return {variables[k]: int(rows[mode, k]) for k in telling or range(len(variables))}
