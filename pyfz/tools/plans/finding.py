"""The resources of a solution, found from the model's constraints."""

import itertools
import re
from collections import Counter
from fractions import Fraction
from typing import Any

from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.run import Run
from pyfz.flatzinc.syntax import Call, Constraint
from pyfz.structure.objective import Prices
from pyfz.tools.namer import Namer
from pyfz.tools.names import named_variables
from pyfz.tools.places import annotation
from pyfz.tools.plans.plan import Bar, Period, Resource, amount, total_cost

ARGUMENTS = {
    "cumulative": "start duration use capacity",
    "cumulative_opt": "start duration use present capacity",
    "disjunctive": "start duration",
    "disjunctive_strict": "start duration",
    "disjunctive_opt": "start duration present strict",
    "disjunctive_setups": "start duration present kind setup price paid",
    "soft_cumulative": "start duration use present capacity "
    "boundary limit cost total measure aggregate",
    "soft_cumulative_priced": "start duration use present boundary limit price total measure",
    "soft_cumulative_area": "start duration use present limit total",
}
"""By the predicate's name after `fzn_` or `pyfz_`."""

MEASURED = {"max": "peak overloads", "sum": "overload areas", "squares": "squared overloads"}

Given = dict[str, Any]


def arguments_of(constraint: Constraint) -> Given | None:
    """A resource's arguments by name. None for any other constraint."""
    words = ARGUMENTS.get(re.sub("^(fzn|pyfz)_", "", constraint.name))
    # MiniZinc turns a resource whose tasks all last one unit into all_different.
    path = annotation(constraint, "mzn_path") if "all_different" in constraint.name else ""
    words = "start" if re.search(r"(cumulative|disjunctive)\w*;", path) else words
    return None if words is None else dict(zip(words.split(), constraint.arguments, strict=True))


def find_resources(run: Run) -> list[Resource]:
    """The resources in the run's best solution, those that were written as pairs too."""
    finder, problem = _Finder(run), run.problem
    assert problem.structure is not None
    soft = zip(problem.facts.soft, problem.structure.objective.prices, strict=True)
    prices = {each.source: own for each, own in soft}
    found = [
        finder.resource(_title(constraint), given | _scale(constraint), prices.get(number))
        for number, constraint in enumerate(problem.constraints)
        if (given := arguments_of(constraint)) is not None
    ]
    found += [finder.resource("machine", given, None) for given in finder.machines()]
    counts, seen = Counter(resource.name for resource in found), Counter[str]()
    for k, resource in enumerate(found):
        if counts[resource.name] > 1:
            seen[resource.name] += 1
            found[k] = resource._replace(name=f"{resource.name} {seen[resource.name]}")
    return found


def _title(constraint: Constraint) -> str:
    """The constraint's own name, or else its kind and the values of the loops around it."""
    called = re.search(r"soft_cumulative|cumulative|disjunctive", constraint.name)
    kind, path = called[0] if called else "disjunctive", annotation(constraint, "mzn_path")
    loops = ", ".join(f"{x} = {value}" for x, value in re.findall(r"\|(\w+)=([^;|]+);", path))
    return annotation(constraint, "mzn_expression_name") or (f"{kind}, {loops}" if loops else kind)


def _scale(constraint: Constraint) -> Given:
    """Decimal prices have been multiplied by it."""
    calls = [x for x in constraint.annotations if isinstance(x, Call)]
    return {"scale": next((x.arguments[0] for x in calls if x.name == "soft_price_scale"), 1)}


class _Finder:
    def __init__(self, run: Run) -> None:
        best = run.best()
        assert best is not None
        self.run, self.solution = run, best
        self.namer = Namer(named_variables(run.problem.model))

    def value(self, item: object) -> int:
        if isinstance(item, int):
            return int(item)
        variable = item if isinstance(item, IntVar) else self.run.problem.variable(item)
        return int(self.solution.wholes[variable.index])

    def machines(self) -> list[Given]:
        """The cliques of the orders or, if there is none, the pairs."""
        problem, structure = self.run.problem, self.run.problem.structure
        assert structure is not None
        declared: dict[IntVar, Variable] = {
            x.posted: x for x in problem.model.variables if x.posted
        }
        groups: list[list[tuple[IntVar, object, object]]] = [
            [(task.start, task.duration, task.presence) for task in each.tasks]
            for each in problem.facts.hard
            if each.source < 0
        ]
        if not (problem.facts.hard or problem.facts.soft):
            for order in structure.orders:
                lags = [x for x in (order.ahead, order.behind) if x.earlier and not order.premises]
                groups.append([(structure.lags.variable(x.earlier), x.least(), 1) for x in lags])
        return [
            {
                "start": [declared.get(x, self.value(x)) for x in starts],
                "duration": lengths,
                "present": presences,
            }
            for starts, lengths, presences in (
                zip(*group, strict=True) for group in groups if len(group) > 1
            )
        ]

    def resource(self, title: str, given: Given, prices: Prices | None) -> Resource:
        ones = [1] * len(given["start"])
        columns = [
            map(self.value, given.get(x, ones)) for x in ("start", "duration", "use", "present")
        ]
        tasks = list(zip(self.namer.names(given["start"]), *columns, strict=True))
        bars = [
            Bar(names[0], names[1], start, start + length, use)
            for names, start, length, use, on in tasks
            if on
        ]
        absent = [names[0] for names, *_, on in tasks if not on]
        capacity = given.get("capacity", None if "total" in given else 1)
        made = Resource(
            title, bars, None if capacity is None else self.value(capacity), [], "", absent
        )
        return made if prices is None else self._with_costs(made, given, prices)

    def _with_costs(self, resource: Resource, given: Given, prices: Prices) -> Resource:
        """A period's cost is what it adds to the objective, or else to the constraint's total."""
        scale, (dates, _) = Fraction(1, given["scale"]), resource.profile()
        total = amount(scale * self.value(given["total"]))
        boundary = given.get("boundary") or [min(dates, default=0), max(dates, default=1)]
        limits = given["limit"] if "boundary" in given else [given["limit"]]
        spans = zip(itertools.pairwise(boundary), limits, strict=True)
        resource = resource._replace(periods=[Period(*span, limit, 0, 0) for span, limit in spans])
        measure = given["measure"].value if "measure" in given else "sum"
        is_priced = any(prices.linear) or any(prices.squared)
        linear = prices.linear if is_priced else given.get("price", [1] * len(limits))
        unit = self.run.stage.unit if is_priced else scale
        periods = [
            period._replace(overload=x, cost=amount(unit * x * (linear[j] + prices.squared[j] * x)))
            for j, (period, x) in enumerate(
                zip(resource.periods, _overloads(resource, measure), strict=True)
            )
        ]
        if "boundary" not in given:
            words = f"overload area {total}"
        elif "price" in given:
            words = f"cost {total}, the periods' {MEASURED[measure]} at their prices"
        else:
            how = "the sum" if given["aggregate"].value == "sum" else "the largest"
            words = f"cost {total}, {how} of the periods' {MEASURED[measure]}"
        money = total_cost(periods)
        if is_priced and money != total:
            words += f"; {money} in the objective"
        return resource._replace(periods=periods, cost=words)


def _overloads(resource: Resource, measure: str) -> list[int]:
    dates, loads = resource.profile()
    found, j = [0] * len(resource.periods), 0
    for (begin, end), load in zip(itertools.pairwise(dates), loads, strict=False):
        while j + 1 < len(found) and resource.periods[j].end <= begin:
            j += 1
        over = max(0, load - resource.periods[j].limit)
        area = (end - begin) * over * (over if measure == "squares" else 1)
        found[j] = max(found[j], over) if measure == "max" else found[j] + area
    return found
