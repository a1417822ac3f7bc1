"""Random models of about 60 tasks, as FlatZinc. Each kind is hard in another way."""

import itertools
import random

from tests.structure.writer import Writer, text


class Plan(Writer):
    """Tasks with starts and lengths, of which each may follow one or two earlier ones."""

    def __init__(self, seed, count=60, horizon=400, linked=0.6, unit=1):
        super().__init__()
        self.draw = draw = random.Random(seed)
        self.lengths = [draw.randint(unit, 9 * unit) for _ in range(count)]
        self.starts = [self.decide(0, horizon - length) for length in self.lengths]
        for later, _ in itertools.product(range(5, count), range(2)):
            if draw.random() < linked:
                self.precede(draw.randrange(later), later)

    def precede(self, first, second):
        self.require(
            [(1, self.starts[first]), (-1, self.starts[second])], "le", -self.lengths[first]
        )

    def uses(self):
        return [self.draw.randint(0, 6) for _ in self.starts]

    def resources(self, count, capacity):
        for _ in range(count):
            self.post("fzn_cumulative", self.starts, self.lengths, self.uses(), capacity)

    def makespan(self):
        return self.maximum(
            [self.total([(1, x)], d) for x, d in zip(self.starts, self.lengths, strict=True)]
        )

    def minimizing(self, goal):
        return self.flatzinc(f"minimize {goal}")


def project(seed, capacity=12):
    plan = Plan(seed)
    plan.resources(4, capacity)
    return plan.minimizing(plan.makespan())


def overtime(seed, count=60):
    """Three trades, whose work above their staff is paid for."""
    plan, costs = Plan(seed, count, horizon=count + 10), []
    for rate in (2, 3, 5):
        costs.append((rate, plan.define(0, 5000, None)))
        tasks = plan.starts, plan.lengths, plan.uses(), [True] * count
        plan.post("fzn_soft_cumulative_area", *tasks, 12, costs[-1][1])
    return plan.minimizing(plan.total(costs))


def lateness(seed):
    """A project in which each task pays for the time by which it ends after its due date."""
    plan = Plan(seed, horizon=150)
    plan.resources(2, 12)
    late = [plan.maximum([0, plan.total([(1, x)], -plan.draw.randrange(50))]) for x in plan.starts]
    return plan.minimizing(plan.total([(plan.draw.randint(1, 9), x) for x in late]))


def pauses(seed):
    """A project whose tasks take a day longer if they start late in the week."""
    plan = Plan(seed, horizon=200, linked=0)
    lengths = [
        plan.lookup(plan.total([(1, x)], 1), [length + (date % 7 > 3) for date in range(200)])
        for x, length in zip(plan.starts, plan.lengths, strict=True)
    ]
    plan.post("fzn_cumulative", plan.starts, lengths, plan.uses(), 12)
    return plan.minimizing(plan.total([(plan.draw.randint(1, 9), x) for x in plan.starts]))


def just_in_time(seed):
    """One machine, with a price for each date by which a task misses its own."""
    plan = Plan(seed, horizon=20_000, linked=0, unit=10)
    plan.post("fzn_disjunctive", plan.starts, plan.lengths)
    gaps = [plan.total([(1, x)], -plan.draw.randrange(8000)) for x in plan.starts]
    return plan.minimizing(plan.total([(plan.draw.randint(1, 9), plan.magnitude(x)) for x in gaps]))


def jobs(seed, machines, **settings):
    """Each job visits every machine, in an order of its own. Task k is on machine k % machines."""
    plan = Plan(seed, linked=0, **settings)
    for job in range(0, len(plan.starts), machines):
        route = plan.draw.sample(range(job, job + machines), machines)
        for first, second in itertools.pairwise(route):
            plan.precede(first, second)
    return plan


def job_shop(seed, deadline=None, size=8):
    """With a deadline, it has no objective."""
    plan = jobs(seed, size, count=size * size, horizon=deadline or 5000, unit=10)
    for k in range(size):
        plan.post("fzn_disjunctive", plan.starts[k::size], plan.lengths[k::size])
    return plan.flatzinc("satisfy") if deadline else plan.minimizing(plan.makespan())


def operators(seed, machines=5, count=40, people=4):
    """A job shop in which each task needs one of a few people. Even hours only break ties."""
    plan = jobs(seed, machines, count=count, horizon=200)
    starts, lengths = plan.starts, plan.lengths
    for k in range(machines):
        plan.post("fzn_disjunctive", starts[k::machines], lengths[k::machines])
    plan.post("fzn_cumulative", starts, lengths, [1] * count, people)
    who = [plan.decide(1, people) for _ in starts]
    for pair in itertools.combinations(range(count), 2):
        ways = [
            ([(1, starts[a]), (-1, starts[b])], "le", -lengths[a]) for a, b in (pair, pair[::-1])
        ]
        is_same = plan.holds([(1, who[pair[0]]), (-1, who[pair[1]])], "eq")
        plan.clause([plan.holds(*way) for way in ways], [is_same])
    hours = []
    for person in range(1, people + 1):
        own = [plan.number(plan.holds([(1, x)], "eq", person)) for x in who]
        hours.append(plan.total(list(zip(lengths, own, strict=True))))
    return plan.minimizing(plan.total([(1000, plan.makespan()), (1, plan.maximum(hours))]))


def sequences(seed, horizon=400, machines=3):
    """The machines' orders are one circuit, in which a last node for each machine parts them."""
    plan = Plan(seed, horizon=horizon, linked=0)
    begins = [*plan.starts, *[2 * horizon] * machines]
    nexts = [plan.decide(1, len(begins)) for _ in begins]
    plan.lines.reverse()  # so that the orders are declared first
    plan.post("pyfz_circuit", nexts, 1, True)
    plan.post("fzn_cumulative", plan.starts, plan.lengths, [1] * len(plan.starts), machines)
    for start, length, following in zip(plan.starts, plan.lengths, nexts, strict=False):
        gap = plan.lookup(following, [plan.draw.randrange(4) for _ in begins])
        begin = plan.define(0, 2 * horizon, None)
        plan.post("array_var_int_element", following, begins, begin)
        plan.require([(1, start), (1, gap), (-1, begin)], "le", -length)
    return plan.flatzinc("satisfy")


def setups(seed, count=60, machines=6):
    """A job shop in which two tasks on one machine need a gap, which depends on their order."""
    plan = jobs(seed, machines, horizon=900)
    for pair in itertools.combinations(range(count), 2):
        if (pair[1] - pair[0]) % machines == 0:
            gaps = [
                (a, b, plan.lengths[a] + plan.draw.randint(0, 9)) for a, b in (pair, pair[::-1])
            ]
            rows = [([(1, plan.starts[a]), (-1, plan.starts[b])], "le", -gap) for a, b, gap in gaps]
            plan.clause([plan.holds(*row) for row in rows])
    return plan.minimizing(plan.makespan())


def tour(seed, count=60):
    """The order of 60 tasks as a circuit, with a price for each change. It has no schedule."""
    draw, writer = random.Random(seed), Writer()
    places = [complex(draw.randrange(100), draw.randrange(100)) for _ in range(count)]
    nexts = [writer.decide(1, count) for _ in places]
    writer.post("pyfz_circuit", nexts, 1, True)
    legs = [
        writer.lookup(x, [round(abs(a - b)) for b in places])
        for x, a in zip(nexts, places, strict=True)
    ]
    return writer.flatzinc(f"minimize {writer.total([(1, leg) for leg in legs])}")


def rota(seed, people=6, days=14, shifts=6):
    """Few runs of three shifts are allowed, and each day has a budget. It has no schedule."""
    draw, writer = random.Random(seed), Writer()
    runs = list(itertools.product(range(1, shifts + 1), repeat=3))
    grid = [[writer.decide(1, shifts) for _ in range(days)] for _ in range(people)]
    for row in grid:
        allowed = [x for run in draw.sample(runs, len(runs) // 3) for x in run]
        for day in range(days - 2):
            writer.post("pyfz_table_int", row[day : day + 3], allowed)
    for day in range(days):
        writer.require([(1, row[day]) for row in grid], "le", 4 * people)
    prices = [
        writer.lookup(x, [draw.randrange(50) for _ in range(shifts)]) for row in grid for x in row
    ]
    return writer.flatzinc(f"minimize {writer.total([(1, x) for x in prices])}")


def timetable(seed, slots, density, order=None, count=60):
    """Tasks that clash need different slots. Clashes are drawn so that a timetable exists."""
    draw, writer = random.Random(seed), Writer()
    hidden = [k % slots for k in range(count)]
    draw.shuffle(hidden)
    tasks = [writer.decide(1, slots) for _ in hidden]
    for a, b in itertools.combinations(range(count), 2):
        if hidden[a] != hidden[b] and draw.random() < density:
            writer.post("int_ne", tasks[a], tasks[b])
    search = f":: int_search({text(tasks)}, {order}, indomain_min, complete)"
    return writer.flatzinc(f"{search if order else ''} satisfy")


def stock(seed, count=60, room=4):
    """Half of the tasks deliver at their end what the others take at their start."""
    plan = Plan(seed, count, linked=0.3)
    plan.resources(1, 12)
    amounts = [plan.draw.randint(1, 5) for _ in range(count // 2)]
    makers, takers = range(count // 2), range(count // 2, count)
    for taker in takers:
        start, level = plan.starts[taker], []
        for maker, other, amount in zip(makers, takers, amounts, strict=True):
            is_made = plan.holds([(1, plan.starts[maker]), (-1, start)], "le", -plan.lengths[maker])
            is_taken = plan.holds([(1, plan.starts[other]), (-1, start)])
            level += [(-amount, plan.number(is_made)), (amount, plan.number(is_taken))]
        plan.require(level)
        plan.require([(-amount, x) for amount, x in level], "le", room)
    return plan.minimizing(plan.makespan())


def batches(seed, count=30, days=30):
    """Orders are made in as few batches as can be. A batch has a day, and being late is dear."""
    writer, draw = Writer(), random.Random(seed)
    dates = [writer.decide(1, days) for _ in range(count)]
    picks, fines = [writer.decide(1, count) for _ in range(count)], []
    for pick in picks:
        day, release = writer.decide(1, days), draw.randint(1, days - 4)
        due, fine = release + draw.randint(0, 3), writer.decide(0, days)
        writer.post("array_var_int_element", pick, dates, day)
        writer.require([(-1, day)], "le", -release)
        is_on_time = writer.holds([(1, day)], "le", due)
        writer.clause([is_on_time, writer.holds([(1, day), (-1, fine)], "eq", due)])
        fines.append((100, fine))
    number = writer.decide(1, count)
    writer.post("fzn_nvalue", number, picks)
    return writer.flatzinc(f"minimize {writer.total([*fines, (1, number)])}")


def staffing(seed, count=40, people=6):
    """Each job goes to one person, at a price. Hours beyond a contract are overtime."""
    writer, draw = Writer(), random.Random(seed)
    picks = [writer.decide(1, people) for _ in range(count)]
    costs = [(1, writer.lookup(x, [draw.randint(10, 50) for _ in range(people)])) for x in picks]
    for person in range(1, people + 1):
        own = [writer.number(writer.holds([(1, x)], "eq", person)) for x in picks]
        excess = writer.total([(draw.randint(5, 25), x) for x in own], -10 * count // people)
        costs.append((3, writer.maximum([0, excess])))
    return writer.flatzinc(f"minimize {writer.total(costs)}")
