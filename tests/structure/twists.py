"""Small random schedules that a reduction could take, each with a twist that may forbid it.

A twist is a use of a variable that is easily overlooked. It is aimed at a best solution, so that it
tends to matter.
"""

import random
from copy import deepcopy
from itertools import permutations

from tests.structure.idioms import Schedule
from tests.structure.writer import Writer


class Disguises(Writer):
    """Writes a model in ways that mean the same: sums nest, and rows get terms that are fixed."""

    draw: random.Random

    def ones(self):
        """Two terms that only propagation fixes, each at 1."""
        terms = [(1, self.decide(0, 1)) for _ in range(2)]
        super().require([(-1, x) for _, x in terms], "le", -2)
        return terms

    def require(self, terms, relation="le", bound=0):
        if self.draw.random() < 0.5:
            terms, bound = terms + self.ones(), bound + 2
        super().require(terms, relation, bound)

    def total(self, terms, constant=0, floor=None):
        if len(terms) > 1 and self.draw.random() < 0.3:
            cut = self.draw.randint(1, len(terms))
            terms = [(1, super().total(terms[:cut])), *terms[cut:]]
        return super().total(terms, constant, floor)


class Coarse(Disguises, Schedule):
    """All its times are even, so it has a time unit. Its prices may be negative."""

    def __init__(self, seed):
        super().__init__(seed, unit=2, slips=False, horizon=3)

    def price(self):
        return self.draw.choice([1, 1, 1, 1, 2, 3, 5, -1])

    def makespan(self):
        """Or a distance from a date, which would be rare otherwise."""
        if self.draw.random() < 0.5:
            return super().makespan()
        return self.magnitude(self.total([(1, self.draw.choice(self.starts))], -self.time(1, 2)))

    def side(self):
        """A fee from a table with two indices, whose position MiniZinc writes as a sum."""
        place = Writer.total(self, [(2, self.decide(1, 2)), (1, self.decide(1, 2))], -2)
        self.costs.append((1, self.lookup(place, [self.time(0, 3) for _ in range(4)])))


class Regular(Disguises):
    """Tasks beside a fixed one, with lags of any length: set-times is safe on some of these."""

    def __init__(self, seed):
        super().__init__()
        self.draw = draw = random.Random(seed)
        self.starts = [self.decide(0, 12) for _ in range(3)]
        lengths = [draw.randint(1, 3) for _ in self.starts]
        uses = [draw.choice([1, 1, 1, 2]) for _ in range(4)]
        self.post("fzn_cumulative", [*self.starts, 0], [*lengths, draw.randint(2, 5)], uses, 2)
        for i, j in draw.sample(list(permutations(range(3), 2)), draw.randint(0, 2)):
            gap = [(1, self.starts[i]), (-1, self.starts[j])]
            self.require(gap, "le", -draw.choice([lengths[i], lengths[i], 1, 0, -1]))
            if draw.random() < 0.4:
                self.require([(-a, x) for a, x in gap], "le", draw.randint(0, 2))
        ends = [self.total([(1, x)], d) for x, d in zip(self.starts, lengths, strict=True)]
        self.objective = self.maximum(draw.choice([ends, ends, ends[:2], self.starts]))


def twists(model, best):
    """Copies of the model, each with one more constraint on one of the variables that it defines.

    `best` has the values of a best solution.
    """
    for x in [x for x in model.functions if model.kinds[x] == "int"]:
        for twist in model.draw.sample([unify, pin, pin, bound, bound, hide], 2):
            copy = deepcopy(model, {id(model.draw): model.draw})
            twist(copy, x, best[x])
            yield copy


def unify(model, x, value):
    """One variable serves for two."""
    alike = [y for y in model.domains if y != x and model.domains[y] == model.domains[x]]
    other = model.draw.choice(alike or model.starts)
    model.post("bool2int" if model.kinds[other] == "bool" else "int_eq", other, x)


def pin(model, x, value):
    """Only propagation fixes it."""
    model.post("int_lin_eq", *model.row([(1, x), *model.ones()], "eq", value + 3)[0])


def bound(model, x, value):
    """By a constant, a set or another variable, it must be just above or below its best value."""
    sign, wording = model.draw.choice([1, 1, -1]), model.draw.randrange(3)
    low, high = sorted([value + sign, value + 4 * sign])
    if wording == 0:
        model.post("set_in", x, f"{low}..{high}")
    else:
        limit = value + sign if wording == 1 else model.decide(low, high)
        model.require([(-sign, x), (sign, limit)])


def hide(model, x, value):
    """It is part of a duration, which cannot be negative, of a task that is dropped as idle."""
    model.post("fzn_cumulative", [0], [Writer.total(model, [(1, x)], -value - 1)], [0], 1)
