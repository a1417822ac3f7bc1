"""Tiny random plans in the wordings that are read from the expression graph, and near misses.

Each maker takes a seed. With `slips`, one number in the model is off, so that a reader which looks
at only some of the model would be wrong.
"""

import itertools
import random

from tests.globals.meanings import disjunctive_setups, reservoir_level, working_end
from tests.propagators.test_planning import dates_of
from tests.structure.writer import Writer


class Plan(Writer):
    """Three tasks, of which the first may have to precede the second."""

    def __init__(self, seed, slips=False, horizon=6, linked=True):
        super().__init__()
        self.draw, self.horizon = random.Random(seed), horizon
        self.slip_at = self.draw.randrange(12) if slips else -1
        self.lengths = [self.draw.randint(2, 3) for _ in range(3)]
        self.uses = [self.draw.randint(1, 3) for _ in range(3)]
        self.starts = [self.start() for _ in range(3)]
        if linked and self.draw.random() < 0.5:
            self.require([*self.starts[0], *negated(self.starts[1])], "le", -1)

    def start(self):
        """As terms of a sum."""
        return [(1, self.decide(0, self.horizon))]

    def slip(self):
        self.slip_at -= 1
        return int(self.slip_at == -1)

    def variables(self):
        return [start[0][1] for start in self.starts]

    def running(self, k, date):
        """Terms that add up to 1 if the task runs then."""
        begun = self.holds(self.starts[k], "le", date)
        ended = self.holds(negated(self.starts[k]), "le", self.lengths[k] - date - 1 + self.slip())
        return [(1, self.number(self.gate("and", [begun, ended])))]

    def load(self, date):
        return [(use * a, x) for k, use in enumerate(self.uses) for a, x in self.running(k, date)]

    def dates(self):
        return range(self.horizon + 3)

    def minimize(self, terms=()):
        """With a weight on each start."""
        own = [(self.draw.randint(1, 3) * a, x) for start in self.starts for a, x in start]
        self.objective = self.total([*terms, *own])
        return self

    def machine(self, lengths=None, capacity=4):
        tasks = self.variables(), lengths or self.lengths, self.uses
        self.post("fzn_cumulative", *tasks, capacity, meaning=lambda v: peak(v, *tasks) <= capacity)


class ByBooleans(Plan):
    """One Boolean for each task and date."""

    def start(self):
        picks = [self.decide(0, 1) for _ in range(self.horizon + 1)]
        self.require([(1, x) for x in picks], "eq", 1)
        return list(enumerate(picks))

    def running(self, k, date):
        return [
            (1, x) for t, x in self.starts[k] if date - self.lengths[k] - self.slip() < t <= date
        ]

    def candidates(self):
        rows = [[int(t == k) for t in range(self.horizon + 1)] for k in range(self.horizon + 1)]
        return (a + b + c for a, b, c in itertools.product(rows, repeat=3))


def negated(terms):
    return [(-a, x) for a, x in terms]


def peak(values, starts, lengths, uses, dates=range(30)):
    tasks = [[values[x] for x in task] for task in zip(starts, lengths, uses, strict=True)]
    return max(sum(r for s, d, r in tasks if s <= t < s + d) for t in dates)


def overtime_by_date(seed, slips=False):
    plan = Plan(seed, slips)
    excesses = [plan.total(plan.load(t), -plan.draw.randint(1, 2)) for t in plan.dates()]
    return plan.minimize([(plan.draw.randint(3, 9), plan.maximum([0, x])) for x in excesses])


def limit_by_date(seed, slips=False, kind=Plan):
    plan = kind(seed, slips)
    plan.uses = [2, 2, plan.draw.randint(2, 3)]
    for date in plan.dates():
        plan.require(plan.load(date), "le", 3)
    return plan.minimize()


def load_at_each_task(seed, slips=False):
    plan = Plan(seed, slips, linked=False)
    plan.uses = [2, 2, 2]
    for j in range(3):
        load = []
        for i in {0, 1, 2} - {j}:
            gap = [*plan.starts[i], *negated(plan.starts[j])]
            sides = [
                plan.holds(gap),
                plan.holds(negated(gap), "le", plan.lengths[i] - 1 + plan.slip()),
            ]
            load.append((plan.uses[i], plan.number(plan.gate("and", sides))))
        plan.require(load, "le", 5 - plan.uses[j])
    return plan.minimize()


def stock(seed, slips=False):
    """The first two tasks make at their ends what the last two take at their starts."""
    plan = Plan(seed, slips, horizon=4)
    plan.starts.append(plan.start())
    changes = [(0, plan.lengths[0], -2), (1, plan.lengths[1], -3), (2, 0, 3), (3, 0, 2)]
    for j in (2, 3):
        gaps = [
            ([*plan.starts[i], *negated(plan.starts[j])], at, a) for i, at, a in changes if i != j
        ]
        level = [(a, plan.number(plan.holds(gap, "le", plan.slip() - at))) for gap, at, a in gaps]
        plan.require(level, "le", 1 - changes[j][2])
    return plan.minimize()


def stock_by_date(seed, slips=False):
    plan = Plan(seed, slips, horizon=8)
    for date in plan.dates():
        changes = [(0, 0, 2), (1, 0, 3), (2, plan.lengths[2], -4)]
        level = [
            (a, plan.holds(plan.starts[k], "le", date - at + plan.slip())) for k, at, a in changes
        ]
        plan.require([(a, plan.number(x)) for a, x in level], "le", 3)
    return plan.minimize([(-7, plan.variables()[2])])


def calendar(seed, slips=False):
    """Work that begins just before a day off takes a day longer, and each start has a price."""
    plan = Plan(seed, slips)
    places = [plan.total(start, 1) for start in plan.starts]
    spans = [[d + (t % 3 == 1) for t in range(plan.horizon + 1)] for d in plan.lengths]
    plan.machine([plan.lookup(x, span) for x, span in zip(places, spans, strict=True)])
    prices = [[plan.draw.randint(0, 9) for _ in spans[0]] for _ in places]
    return plan.minimize([(1, plan.lookup(x, own)) for x, own in zip(places, prices, strict=True)])


def phases(seed, slips=False):
    plan = Plan(seed, slips)
    gap = [*plan.starts[2], *negated(plan.starts[0])]
    plan.require(gap, "le", plan.lengths[0] + slips)
    plan.require(negated(gap), "le", -plan.lengths[0])
    plan.machine()
    return plan.minimize()


def shifts(seed, slips=False):
    """Three periods, and two shifts that both cover the middle one."""
    plan, boundary = Plan(seed, slips, horizon=3), [0, 2, 4, 6]
    tasks, people = (plan.variables(), plan.lengths, [1, 1, 2]), [plan.decide(0, 4) for _ in "ab"]
    needs = [plan.define(0, 4, lambda v, t=t: peak(v, *tasks, (t, t + 1))) for t in boundary[:3]]
    total = plan.define(0, 12, lambda v: sum(v[x] for x in needs))
    plan.post(
        "fzn_soft_cumulative",
        *tasks,
        [True] * 3,
        4,
        boundary,
        [0] * 3,
        needs,
        total,
        '"max"',
        '"sum"',
    )
    for need, covering in zip(needs, (people[:1], people, people[1:]), strict=True):
        plan.require([(1, need), *[(-1 - slips * (need is needs[1]), x) for x in covering]])
    return plan.minimize([(plan.draw.randint(3, 9), x) for x in people])


def chosen_machine(seed, slips=False):
    plan = Plan(seed, slips, horizon=4, linked=False)
    on = [plan.decide(0, 1) for _ in range(3)]
    for i, j in itertools.combinations(range(3), 2):
        gaps = [
            ([*plan.starts[a], *negated(plan.starts[b])], plan.lengths[a])
            for a, b in ((i, j), (j, i))
        ]
        apart = [plan.holds(gap, "le", -length - plan.slip()) for gap, length in gaps]
        plan.clause([plan.holds([(1, on[i]), (-1, on[j])], "ne"), *apart])
    return plan.minimize([(2, on[0])])


class Ordered(Plan):
    """One machine with setups. `order` has a variable for each task, and for a tour one more."""

    def __init__(self, seed, slips, size):
        super().__init__(seed, slips, horizon=9)
        self.order = [self.decide(1, size) for _ in range(size)]
        self.lags = [[d + self.draw.randint(0, 2) for _ in range(4)] for d in self.lengths]

    def candidates(self):
        orders = itertools.permutations(range(1, len(self.order) + 1))
        starts = itertools.product(range(self.horizon + 1), repeat=3)
        return (dates + order for order, dates in itertools.product(orders, starts))

    def item(self, index, items):
        name = self.define(0, 99, lambda v: v[items[v[index] - 1]])
        self.post("array_var_int_element", index, items, name)
        return name


def by_successors(seed, slips=False, guarded=False):
    plan = Ordered(seed, slips, 4)
    nexts, starts = plan.order, plan.variables()

    def is_tour(v):
        return len(set(itertools.accumulate(nexts, lambda k, _: v[nexts[k - 1]], initial=1))) == 4

    plan.post("pyfz_circuit", nexts, 1, True, meaning=is_tour)
    for i, lags in enumerate(plan.lags):
        for j in {0, 1, 2} - {i} if guarded else ():
            after = plan.holds([(1, starts[i]), (-1, starts[j])], "le", -lags[j])
            plan.clause([after], [plan.holds([(1, nexts[i])], "eq", j + 1)])
        if not guarded:
            ahead = [(1 + slips * (i == 1), starts[i]), (1, plan.lookup(nexts[i], lags))]
            plan.require([*ahead, (-1, plan.item(nexts[i], [*starts, 99]))])
    prices = [plan.lookup(x, [plan.draw.randint(0, 5) for _ in range(4)]) for x in nexts[:3]]
    return plan.minimize([(1, x) for x in prices])


def by_positions(seed, slips=False):
    plan = Ordered(seed, slips, 3)
    plan.post("fzn_all_different_int", plan.order)
    dates = [plan.item(x, plan.variables()) for x in plan.order]
    for k in range(2):
        cell = plan.total([(3, plan.order[k]), (1, plan.order[k + 1])], -3)
        lag = plan.lookup(cell, [lag for row in plan.lags for lag in row[:3]])
        plan.require([(1, dates[k]), (1, lag), (-1, dates[k + 1])], "le", -slips * k)
    return plan.minimize()


def stated_calendar(seed, slips=False):
    plan = Plan(seed, slips)
    edges = [0, 2, 3, 5 + plan.slip(), 7, 12]
    days = dates_of(edges)
    spans = [
        plan.define(2, 6, lambda v, x=x, work=work: (working_end(v[x], work, days) or -9) - v[x])
        for x, work in zip(plan.variables(), plan.lengths, strict=True)
    ]
    for x, work, span in zip(plan.variables(), plan.lengths, spans, strict=True):
        plan.post("fzn_working_span", x, work, edges, span)
    plan.machine(spans)
    return plan.minimize()


def stated_stock(seed, slips=False):
    """Two tasks take at their starts, the third gives at its end, and there is one delivery."""
    plan = Plan(seed, slips)
    first, second, third = plan.variables()
    time = [first, second, plan.total([(1, third)], plan.lengths[2]), plan.draw.randint(2, 5)]
    change = [-2, plan.decide(-3, -2) if slips else -3, 3, 2]
    plan.post(
        "fzn_reservoir_level",
        *(time, change, [True] * 4, -1, 3),
        meaning=lambda v: reservoir_level([v[x] for x in time], [v[x] for x in change], 0, -1, 3),
    )
    return plan.minimize()


def stated_setups(seed, slips=False):
    """The last task may be left off the machine, for a fee. Some setups earn money."""
    plan = Plan(seed, slips, horizon=7)
    setup, price = ([plan.draw.choices(x, k=2) for _ in range(2)] for x in ([0, 1, 2], [-2, 0, 5]))
    present, kind = [True, True, plan.decide(0, 1, "bool")], [1, 2, plan.draw.randint(1, 2)]
    s, total = plan.variables(), plan.decide(-4, 3 if slips else 10)

    def holds(v):
        starts = [v[x] if v[is_on] else None for x, is_on in zip(s, present, strict=True)]
        return disjunctive_setups(starts, plan.lengths, kind, setup, price, v[total])

    arguments = s, plan.lengths, present, kind, [*setup[0], *setup[1]], [*price[0], *price[1]]
    plan.post("fzn_disjunctive_setups", *arguments, total, meaning=holds)
    return plan.minimize([(2, total), (-15, plan.number(present[2]))])


def absent_as_zero(seed, slips=False):
    """Option types for starts from 1 on. A slip lets a task also be where it is not put."""
    plan = Plan(seed, slips, horizon=2, linked=False)
    places = [plan.decide(1, 2) for _ in range(2)]
    for machine in (1, 2):
        starts, present = [], []
        for start, place in zip(plan.variables(), places, strict=False):
            chosen, own = plan.holds([(1, place)], "eq", machine), plan.decide(0, 3)
            occurs = plan.define(0, 1, lambda v, own=own: v[own] != 0, "bool")
            plan.constraints.append(
                f"constraint int_ne_reif({own}, 0, {occurs}) :: defines_var({occurs});"
            )
            plan.clause([same := plan.holds([(1, own), (-1, start)], "eq", 1)], [chosen])
            plan.constraints[-2] = plan.constraints[-2].replace(";", f" :: defines_var({same});")
            plan.clause([occurs], [chosen])
            if not plan.slip():
                plan.clause([chosen], [occurs])
            starts, present = [*starts, own], [*present, occurs]

        def holds(v, starts=starts):
            return disjunctive_setups([v[x] or None for x in starts], [2, 2], [1, 1], [[0]])

        plan.post("pyfz_disjunctive_opt", starts, [2, 2], present, False, meaning=holds)
    return plan.minimize([(3, x) for x in places])


WORDINGS = {
    "overtime by date": overtime_by_date,
    "limit by date": limit_by_date,
    "limit by Booleans": lambda seed, slips=False: limit_by_date(seed, slips, ByBooleans),
    "load at each task": load_at_each_task,
    "stock": stock,
    "stock by date": stock_by_date,
    "calendar": calendar,
    "phases": phases,
    "shifts": shifts,
    "chosen machine": chosen_machine,
    "by successors": by_successors,
    "by guarded successors": lambda seed, slips=False: by_successors(seed, slips, True),
    "by positions": by_positions,
    "stated calendar": stated_calendar,
    "stated stock": stated_stock,
    "stated setups": stated_setups,
}
