"""What detection finds in plain sums, and that it changes no solution."""

import random
from collections import Counter

import pytest

from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run, Status
from pyfz.options import Options

CASES = 60


class Plain:
    """A FlatZinc model in the making."""

    def __init__(self):
        self.variables, self.constraints, self.goal = [], [], "satisfy"

    def var(self, low, high, boolean=False):
        name = f"x{len(self.variables)}"
        self.variables.append(f"var {'bool' if boolean else f'{low}..{high}'}: {name}::output_var;")
        return name

    def post(self, name, *arguments):
        self.constraints.append(f"constraint {name}{arguments};".replace("'", ""))

    def row(self, terms, relation, bound):
        sign = -1 if relation == "ge" else 1
        name = "int_lin_eq" if relation == "eq" else "int_lin_le"
        self.post(name, [sign * a for a, _ in terms], [x for _, x in terms], sign * bound)

    def pick(self, kind, table):
        result = self.var(min(table), max(table))
        self.post("array_int_element", kind, table, result)
        return result

    def equals(self, variable, value):
        flag, number = self.var(0, 1, boolean=True), self.var(0, 1)
        self.post("int_eq_reif", variable, value, flag)
        self.post("bool2int", flag, number)
        return number

    def start(self, rules, **options):
        text = "\n".join([*self.variables, *self.constraints, f"solve {self.goal};"])
        return Run(text, Options(rules={"packing": rules}, **options), Clock())

    def solutions(self, rules):
        run, found = self.start(rules, all_solutions=True), []
        run.search(lambda: found.append(list(run.values().values())))
        return sorted(found), run.statistics()


def assignment(model, draw, bins):
    """How many of one item go in each bin, in one of the ways that a model may say it."""
    if draw.random() < 0.3:
        place = model.var(0, bins - (draw.random() < 0.9))
        return [model.equals(place, b) for b in range(bins)]
    shares = [model.var(-(draw.random() < 0.03), draw.choice([0, 1, 2, 2, 2])) for _ in range(bins)]
    model.row([(1, x) for x in shares], draw.choice(["eq"] * 8 + ["ge", "le"]), draw.randint(1, 2))
    return shares


def capacity_rows(seed):
    """Nearly a family of capacity rows, with a budget: now and then something does not cancel."""
    draw, model = random.Random(seed), Plain()
    bins, weights = draw.randint(2, 3), [draw.randint(1, 7) for _ in range(draw.randint(2, 3))]
    columns = [assignment(model, draw, bins) for _ in weights]
    kinds = [model.var(1, draw.choice([1, 2, 3, 3])) for _ in range(bins)]
    for b, kind in enumerate(kinds):
        scale = draw.choice([1, 1, 2, 3, 10**6])
        shares = [column[b] for column in columns]
        terms = [(scale * w + (draw.random() < 0.03), shares[c]) for c, w in enumerate(weights)]
        size = model.pick(kind, [draw.randint(0, 12) for _ in range(3)])
        rest, bound = draw.choice(
            [([(-scale, size)], 0)] * 3 + [([(-4 * scale, kind)], 1), ([], 9)]
        )
        model.row(terms + rest, draw.choice(["le"] * 9 + ["eq"]), scale * bound)
        if seed % 2:
            model.row([(1, x) for x in shares] + [(-1, kind)], "le", 0)
    costs = [(1, model.pick(kind, [draw.randint(-1, 6) for _ in range(3)])) for kind in kinds]
    model.row([*costs, (-1, model.var(-3, draw.randint(4, 12)))], "eq", 0)
    return model


def sized_packing(seed):
    draw, model = random.Random(seed), Plain()
    kinds, loads = [model.var(1, 3) for _ in range(3)], [model.var(0, 12) for _ in range(3)]
    items = [model.var(1, 3) for _ in range(3)]
    model.post("pyfz_bin_packing_load", loads, 1, items, [draw.randint(0, 6) for _ in items])
    first = draw.randint(0, 1)
    others = [model.var(0, 4) for _ in range(draw.randint(3, 4))]
    weights = [draw.randint(1, 1 + seed % 2) for _ in items]
    model.post("pyfz_bin_packing_load", others, first, draw.sample(items, 3), weights)
    for kind, load in zip(kinds, loads, strict=True):
        model.post("int_le", load, model.pick(kind, [0, draw.randint(3, 6), draw.randint(5, 9)]))
    model.row([(draw.randint(1, 3), kind) for kind in kinds], "le", draw.randint(7, 10))
    return model


def counted_sums(seed):
    draw, model = random.Random(seed), Plain()
    items = [model.var(draw.choice([0] * 9 + [-1]), draw.choice([1, 1, 2])) for _ in range(6)]
    terms = [(draw.randint(0, 9), x) for x in items]
    low = draw.randint(3, 20)
    for each, bound in ((terms, low), ([(1, x) for x in items], draw.randint(1, 3))):
        if draw.random() < 0.5:
            model.row([*each, (-draw.randint(1, 2), model.var(bound // 2, bound + 2))], "eq", 0)
        else:
            model.row(each, "ge", bound)
            model.row(each, "le", bound + draw.randint(0, 3))
    for _ in range(draw.randint(0, 2)):
        rivals = draw.sample(items, draw.randint(2, 3))
        model.row([(1, x) for x in rivals], draw.choice(["le", "le", "eq", "ge"]), 1)
    return model


@pytest.mark.parametrize(
    ("generate", "rule", "findings"),
    [
        (capacity_rows, "aggregate", ["AggregatedRows", "WasteVariables", "Budgets", "PairedSums"]),
        (sized_packing, "aggregate", ["AggregatedRows", "Budgets", "PairedPackings"]),
        (counted_sums, "cardinality", ["PairedSums"]),
    ],
)
def test_detection_changes_no_solution(generate, rule, findings):
    found = Counter()
    for seed in range(CASES):
        model = generate(seed)
        expected, figures = model.solutions("loads")
        assert not any(f"packing{name}" in figures for name in findings)
        for rules in (rule, "auto"):
            solutions, figures = model.solutions(rules)
            assert solutions == expected, (seed, rules)
        found.update(name for name in findings if expected and f"packing{name}" in figures)
    assert set(found) == set(findings)


@pytest.mark.parametrize("rules", ["cardinality", "auto"])
def test_the_knapsack_with_543_solutions(rules):
    model = Plain()
    items = [model.var(0, 1) for _ in range(25)]
    for terms, low, high in ((list(enumerate(items)), 12, 25), ([(1, x) for x in items], 5, 10)):
        model.row(terms, "ge", low)
        model.row(terms, "le", high)
    solutions, figures = model.solutions(rules)
    assert len(solutions) == 543
    assert figures["failures"] <= 22


def racks(count, scale=1):
    model, weights, wanted = Plain(), [20, 40, 50, 75], [2 * count, count - 1, 2, 1]
    kinds = [model.var(1, 3) for _ in range(count)]
    cards = [[model.var(0, most) for most in wanted] for _ in kinds]
    for c, most in enumerate(wanted):
        model.row([(1, row[c]) for row in cards], "eq", most)
    for kind, row in zip(kinds, cards, strict=True):
        size = model.pick(kind, [0, 150 * scale, 200 * scale])
        model.row([(scale * w, row[c]) for c, w in enumerate(weights)] + [(-1, size)], "le", 0)
    price = model.var(0, 9 * count)
    model.row([(1, model.pick(kind, [0, 7, 9])) for kind in kinds] + [(-1, price)], "eq", 0)
    order = kinds + [x for row in cards for x in row]
    model.goal = f":: int_search([{','.join(order)}], input_order, indomain_min, complete) "
    model.goal += f"minimize {price}"
    return model


def test_aggregation_saves_a_hundred_times_the_nodes_whatever_the_size_of_the_weights():
    runs = [
        racks(5).start("loads"),
        racks(5).start("aggregate"),
        racks(5, 10**9).start("aggregate"),
    ]
    for run in runs:
        assert run.search(lambda: None) is Status.COMPLETE
        assert run.objective() == 25
    plain, aggregated, heavy = (run.store for run in runs)
    assert plain.nodes >= 100 * aggregated.nodes
    assert heavy.nodes <= 2 * aggregated.nodes and heavy.work <= 2 * aggregated.work


def test_a_large_packing_remembers_little():
    draw, model = random.Random(0), Plain()
    items = [model.var(1, 5000) for _ in range(210)]
    model.post("fzn_bin_packing", 100, items, [draw.randint(40, 90) for _ in items])
    run = model.start("auto")
    (packing,) = [each for each in run.store.propagators if each.name == "packingLoads"]
    assert packing.lazy
    run.store.push()
    for b in range(6):
        assert run.problem.outputs[b][0].fix(100 * b + 50) and run.store.propagate()
    assert run.store.trail.top < 200
