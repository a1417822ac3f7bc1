"""Tiny random schedules in every wording that the readers know, and in near misses of them."""

import random
from collections import Counter
from itertools import combinations

from tests.structure.writer import Writer


class Schedule(Writer):
    """All times are multiples of `unit`. With `slips`, now and then a near miss is written."""

    def __init__(self, seed, unit=1, slips=True, horizon=5):
        super().__init__()
        self.draw, self.unit, self.slips = random.Random(seed), unit, slips
        self.horizon = horizon * unit
        self.costs, self.choices = [], 0
        self.starts = [self.decide(self.time(0, 0), self.time(horizon, horizon)) for _ in range(3)]
        self.lengths = [self.length() for _ in self.starts]
        self.ends = [self.end(*task) for task in zip(self.starts, self.lengths, strict=True)]
        parts = [self.orders, self.resource, self.soft, self.precedence, self.side]
        for part in [
            self.draw.choice(parts[:3]),
            *self.draw.choices(parts, k=self.draw.randint(0, 2)),
        ]:
            part()
        terms = [self.makespan, self.makespan, self.due_date, self.due_date, self.weighted_start]
        for term in self.draw.choices(terms, k=self.draw.randint(0 if self.costs else 1, 2)):
            self.costs.append((self.price(), term()))
        if self.draw.random() < 0.3:
            inner = self.total(
                self.costs[:2], floor=self.draw.choice([None, None, self.slips or None])
            )
            self.costs[:2] = [(self.draw.randint(1, 2), inner)]
        self.objective = self.total(self.costs, self.draw.randint(0, 3))

    def time(self, low, high):
        slip = self.slips and self.unit > 1 and self.draw.random() < 0.04
        return self.unit * self.draw.randint(low, high) + slip

    def date(self, low, high):
        """A time that is no length."""
        return self.time(low, high)

    def price(self):
        return self.draw.choice([1, 1, 2, 3, 5, -1 if self.slips else 1])

    def may_choose(self):
        """Few choices are made, so that enumeration stays quick."""
        self.choices += 1
        return self.choices <= 3

    def length(self):
        wording = self.draw.choice(["fixed"] * 4 + ["element", "implied", "offset"])
        if wording == "fixed" or not self.may_choose():
            return self.time(1, 3)
        values = [self.time(self.draw.random() < 0.9, 3) for _ in range(2)]
        if wording == "offset":
            slow = self.decide(0, 1)
            self.costs.append((self.price() * -self.unit, slow))
            return self.total([(self.unit, slow)], values[0])
        mode = self.decide(1, 2)
        if self.draw.random() < 0.5:
            self.costs.append((self.price(), self.lookup(mode, [0, self.time(1, 3)])))
        if wording == "element":
            return self.lookup(mode, values)
        length = self.define(min(values), max(values), lambda v: values[v[mode] - 1])
        for k, value in enumerate(values, 1):
            self.clause([self.holds([(1, length)], "eq", value), self.holds([(1, mode)], "ne", k)])
        return length

    def end(self, start, length):
        """As terms of a sum."""
        terms = [(1, start), (1, length)]
        return [(1, self.total(terms))] if self.draw.random() < 0.3 else terms

    def before(self, i, j, setup=0):
        return [*self.ends[i], (1, setup), (-1, self.starts[j])]

    def precedence(self):
        i, j = self.draw.sample(range(3), 2)
        kind = self.draw.choice(["plain", "plain", "maximal", "offset", "guarded"])
        if kind == "guarded" and self.may_choose():
            waived = self.decide(0, 1, "bool")
            self.clause([waived, self.holds(self.before(i, j))])
            self.costs.append((self.price() * self.unit, self.number(waived)))
        elif kind in ("maximal", "offset"):
            gap = [(1, self.starts[j]), (-1, self.starts[i])]
            self.require(gap, "eq" if kind == "offset" else "le", self.time(0, 2))
        else:
            self.require(self.before(i, j, self.time(0, 1)))

    def orders(self):
        wording = self.draw.choice(["or", "or", "gates", "booleans", "big-m", "machines", "absent"])
        wording = wording if wording in ("or", "gates") or self.choices == 0 else "or"
        self.choices += 0 if wording in ("or", "gates") else 3
        own = [self.decide(0, 1) for _ in range(3)] if wording in ("machines", "absent") else []
        self.costs += [(-self.draw.randint(0, 4) * self.unit, x) for x in own]
        setups = self.draw.random() < 0.3
        for i, j in combinations(range(3), 2):
            sides = [self.before(*pair, self.time(0, 1) * setups) for pair in ((i, j), (j, i))]
            if self.draw.random() < 0.05:
                continue
            if wording == "big-m":
                first, big = self.decide(0, 1), self.unit * self.draw.choice([9, 9, 9, 3])
                self.require([*sides[0], (big, first)], "le", big)
                self.require([*sides[1], (-big, first)])
                continue
            ahead, behind = map(self.holds, sides)
            if wording == "booleans":
                first = self.decide(0, 1, "bool")
                self.clause([ahead], [first])
                self.clause([behind, first])
            elif wording == "machines":
                self.clause([ahead, behind, self.holds([(1, own[i]), (-1, own[j])], "ne")])
            elif wording == "absent":
                both = self.gate("and", [self.holds([(1, own[k])], "eq", 1) for k in (i, j)])
                self.clause([self.gate("or", [ahead, behind])], [both])
            elif wording == "gates":
                early = self.holds([(1, self.starts[i])], "le", self.date(2, 5))
                self.clause([self.gate("and", [ahead, early]), behind])
            else:
                self.clause([ahead, behind])
            if self.slips and self.draw.random() < 0.1:
                self.costs.append((self.price() * self.unit, self.number(ahead)))

    def tasks(self):
        starts, uses, presences = (
            list(self.starts),
            [self.draw.randint(1, 2) for _ in range(3)],
            [True] * 3,
        )
        for k in range(3):
            wording = self.draw.choice(["plain"] * 5 + ["use", "optional", "option type", "shared"])
            if wording == "shared":
                starts[k] = starts[k - 1] if presences[k - 1] is True else starts[k]
            elif wording != "plain" and self.may_choose():
                present = self.decide(0, 1, "bool")
                self.costs.append((-self.draw.randint(0, 4) * self.unit, self.number(present)))
                if wording == "use":
                    uses[k] = self.number(present)
                else:
                    presences[k] = present
                if wording == "option type":
                    starts[k] = self.option(self.starts[k], present)
        return starts, self.lengths, uses, presences

    def option(self, start, present):
        own = self.define(0, self.bounds(start)[1], lambda v: v[start] * v[present])
        self.clause([self.holds([(1, own), (-1, start)], "eq")], [present])
        self.clause([self.holds([(1, own)], "eq"), present])
        return own

    def resource(self):
        tasks, capacity = self.tasks(), self.draw.randint(1, 3)
        if self.draw.random() < 0.2 and self.may_choose():
            capacity = self.decide(2, 3)
            self.costs.append((self.price() * self.unit, capacity))
        self.post(
            "pyfz_cumulative_opt",
            *tasks,
            capacity,
            meaning=lambda v: max(load(v, *tasks).values(), default=0) <= v[capacity],
        )

    def soft(self):
        tasks, limits = self.tasks(), [self.draw.randint(0, 2) for _ in range(2)]
        dates = [0, self.date(2, 4), self.horizon + self.time(3, 3) + 2 * self.unit]
        measure = self.draw.choice(["sum", "sum", "max", "squares"])

        def cost(j):
            def of(v):
                heights = load(v, *tasks)
                over = [max(0, heights[t] - limits[j]) for t in range(dates[j], dates[j + 1])]
                return (
                    max(over)
                    if measure == "max"
                    else sum(x * x if measure == "squares" else x for x in over)
                )

            return self.define(
                0, self.draw.choice([150, 150, 150, 2 if self.slips else 150]) * self.unit, of
            )

        costs = [cost(0), cost(1)]
        total = self.define(0, 300 * self.unit, lambda v: v[costs[0]] + v[costs[1]])
        self.post(
            "fzn_soft_cumulative", *tasks, 6, dates, limits, costs, total, f'"{measure}"', '"sum"'
        )
        scale = self.unit if measure == "max" else 1
        priced = self.draw.choice([[total], costs])
        if self.slips and self.draw.random() < 0.3:
            priced = [self.square(costs[0]), costs[1]]
        self.costs += [(self.price() * scale, each) for each in priced]

    def side(self):
        if self.slips:
            relation = self.draw.choice(["le", "ne"])
            terms = [(self.draw.choice([-1, 1, 2]), x) for x in self.draw.sample(self.starts, 2)]
            self.require(terms, relation, self.time(0, 4))

    def square(self, item):
        result = self.define(0, max(map(abs, self.bounds(item))) ** 2, lambda v: v[item] ** 2)
        self.post("int_times", item, item, result)
        return result

    def makespan(self):
        return self.maximum([self.total(end) for end in self.ends])

    def weighted_start(self):
        return self.draw.choice(self.starts)

    def due_date(self):
        end, due = self.draw.choice(self.ends), self.date(1, 5)
        kind = self.draw.choice(["late", "early", "distance", "count", "squared"])
        if kind == "count":
            late = self.holds([(-a, x) for a, x in end], "le", -due - 1)
            return self.total([(self.unit, self.number(late))])
        sign = -1 if kind == "early" else 1
        gap = self.total([(sign * a, x) for a, x in end], -sign * due)
        if kind == "distance":
            return self.magnitude(gap)
        hinge = self.maximum([0, gap])
        return self.square(hinge) if kind == "squared" and self.slips else hinge


def load(values, starts, lengths, uses, presences):
    heights = Counter()
    for task in zip(starts, lengths, uses, presences, strict=True):
        start, length, use, present = (values[x] for x in task)
        heights.update(dict.fromkeys(range(start, start + length), use * present))
    return heights
