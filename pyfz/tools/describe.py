"""`pyfz describe`: what pyfz sees in a model, and what it does not."""

import json
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping
from typing import Any

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.core.variable import IntVar
from pyfz.flatzinc.annotations import Planner
from pyfz.flatzinc.run import Run
from pyfz.options import Options
from pyfz.presolve.unit import TimeUnit
from pyfz.structure.counts import counts_of
from pyfz.structure.facts import Fact
from pyfz.structure.leftovers import side_constraints
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import SQUARED, STEP, Activity, Cost, Resource
from pyfz.structure.widening.widening import still_left, unread_terms
from pyfz.tools.blaming import about
from pyfz.tools.models.compilation import compile_model
from pyfz.tools.models.glossary import Glossary
from pyfz.tools.places import place_of

MOST_LINES = 12  # in one list of the text
MOST_NAMES = 4  # on one line

TASK_KINDS = {
    "tasksWithDatedLength": "have a length or a use that depends on their start",
    "teams": "choose a team of several resources",
    "tasksWithPhases": "groups are phases of one task",
    "tasksWithUnlistedModes": "have more modes than are listed, so they are only partly read",
}

Report = dict[str, Any]


def describe(arguments: Namespace) -> int:
    report = description_of(arguments)
    print(json.dumps(report) if arguments.json else "\n".join(lines_of(report)))
    return 0


def description_of(arguments: Namespace) -> Report:
    compilation = compile_model(arguments, with_terms=False)
    try:
        run = Run(compilation.solved, Options(plugins=arguments.plugin), Clock())
    except InputError as fault:
        raise about(arguments, fault) from None
    if run.problem.structure is None:
        return {"status": "unsatisfiable"}
    glossary, names = Glossary(compilation, run.problem.model), dict[IntVar, str]()
    for named in glossary.named.values():
        for twin in filter(None, map(glossary.twins.get, named.items)):
            names.setdefault(run.problem.variable(twin), named.name)
    return Reporter(run, run.problem.structure).report(names)


class Reporter:
    def __init__(self, run: Run, structure: Structure) -> None:
        self.problem = run.problem
        self.structure = structure
        self.sides = side_constraints(structure)
        plan = Planner(run.problem, run.progress, lambda _: None).plan
        plan.widen()
        self.data = plan.data
        self.unread = counts_of(structure)["unreadTerms"]
        self.permutations = [] if plan.additions is None else plan.additions.permutations
        self.outset: set[int] = set()  # the activity that stands for fixed dates, if there is one
        if plan.additions is not None:
            self.outset = {
                k for x, (k, _) in plan.additions.starts.items() if x is plan.additions.outset
            }
            self.sides = still_left(plan.additions, self.sides)
            self.unread = unread_terms(plan.additions)

    def report(self, names: Mapping[IntVar, str] = {}) -> Report:
        """`names` has the name that each variable, or its array, has in the model."""
        structure, data = self.structure, self.data
        left = self._left_over(names)
        return {
            "status": "ok",
            **counts_of(structure),
            "tasks": len(data.activities) - len(self.outset),
            "precedences": len(data.precedences),
            "unreadTerms": self.unread,
            "sideConstraints": sum(each["count"] for each in left),
            "tasksWithUnlistedModes": sum(not each.exact for each in data.activities),
            "tasksWithDatedLength": sum(any(x.starts for x in y.modes) for y in data.activities),
            "teams": sum(bool(each.team) for each in data.activities),
            "tasksWithPhases": len(data.phases),
            "purchases": len(data.purchases) + sum(map(_is_filler, data.activities)),
            "timeUnit": TimeUnit(structure).unit,
            "resourceList": self._resources(),
            "objectiveTerms": self._terms(),
            "leftOver": left,
        }

    def _resources(self) -> list[Report]:
        facts, data, found = self.structure.facts, self.data, []
        for hard in facts.hard:
            kind = "machine" if hard.capacity.max == 1 else "hard"
            found.append({"kind": kind, "tasks": len(hard.tasks), **self._place(hard)})
        for soft in facts.soft:
            found.append({"kind": "soft", "tasks": len(soft.tasks), **self._place(soft)})
        users = Counter(
            k for each in data.activities for k in {x.resource for y in each.modes for x in y.uses}
        )
        for k, resource in list(enumerate(data.resources))[len(found) :]:
            kind = "soft" if _overload_prices(resource) else "hard"
            found.append({"kind": kind, "tasks": users[k], **_found_in("sums")})
        is_summed = all(x.name != "fzn_reservoir_level" for x in self.problem.constraints)
        for reservoir in data.reservoirs:
            tasks = len({change.activity for change in reservoir.changes} - self.outset)
            found.append(
                {
                    "kind": "reservoir",
                    "tasks": tasks,
                    **_found_in("sums" if is_summed else "stated levels"),
                }
            )
        for each in data.sequences:
            entry = {"kind": "sequence", "tasks": len(each.activities), "machines": each.machines}
            found.append({**entry, **_found_in("successors or positions")})
        for setups in data.setups:
            found[setups.resource]["kind"] = "sequence"
        for size in self.permutations:
            found.append({"kind": "sequence", "tasks": size, **_found_in("positions")})
        return found

    def _place(self, fact: Fact) -> Report:
        if fact.source < 0:
            return _found_in("orders")
        constraint = self.problem.constraints[fact.source]
        place = place_of(constraint)
        name = place.call or re.sub("^(fzn|pyfz)_", "", constraint.name)
        return {"file": place.file, "line": place.line, "constraint": name}

    def _terms(self) -> dict[str, int]:
        objective, data = self.structure.objective, self.data
        terms = Counter(map(_kind, data.costs))
        changeovers = [x.prices for x in data.sequences] + [x.prices for x in data.setups]
        terms["cost that depends on a start"] = sum(bool(x.prices[0]) for x in data.activities)
        terms["cost of a changeover"] = sum(any(map(any, x)) for x in changeovers)
        terms["price of capacity for some periods"] = len(data.purchases)
        terms["fee of a mode"] = objective.fees
        terms["price of a capacity"] = sum(map(bool, objective.capacity_prices))
        for prices in objective.prices:
            terms["price of an overload"] += sum(map(bool, prices.linear)) + bool(prices.largest)
            terms["square of an overload"] += sum(map(bool, prices.squared))
        for resource in data.resources[len(objective.capacity_prices) + len(objective.prices) :]:
            terms.update(_overload_prices(resource))
        terms["not understood"] = self.unread
        return {kind: count for kind, count in terms.items() if count}

    def _left_over(self, names: Mapping[IntVar, str]) -> list[Report]:
        """One entry for each line of the model, with the variables that it touches."""
        groups: dict[tuple[str, int], list[Fact]] = {}
        for fact in self.sides:
            if fact.source >= 0:
                place = self._place(fact)
                key = (place["file"], place["line"]) if place["file"] else (place["constraint"], 0)
                groups.setdefault(key, []).append(fact)
        found = []
        for facts in groups.values():
            touched = [x for fact in facts for x in fact.variables if not x.is_fixed()]
            arrays = dict.fromkeys(names[x] for x in touched if x in names)
            count = len({fact.source for fact in facts})
            found.append({**self._place(facts[0]), "count": count, "touches": list(arrays)})
        return found


def _found_in(what: str) -> Report:
    return {"file": "", "line": 0, "constraint": f"found in the {what}"}


def _overload_prices(resource: Resource) -> list[str]:
    tariffs = [x for meter in resource.meters for x in meter.tariffs if x.linear or x.squared]
    return ["square of an overload" if x.squared else "price of an overload" for x in tariffs]


def _is_filler(activity: Activity) -> bool:
    """Whether it stands still, and takes up less of a resource the more is paid."""
    is_still = activity.starts[0][0] == activity.starts[-1][1]
    return is_still and len({mode.fee for mode in activity.modes}) > 1


def _kind(cost: Cost) -> str:
    signs = {piece.sign for piece in cost.pieces}
    if cost.growth == STEP:
        return "fine for missing a date"
    if len({piece.activity for piece in cost.pieces}) > 1 and signs == {1}:
        kind = "latest of several ends, such as a makespan"
    else:
        kind = {1: "cost of being late", -1: "cost of being early", 0: "distance from a date"}[
            sum(signs)
        ]
    return f"squared {kind}" if cost.growth == SQUARED else kind


def lines_of(report: Report) -> list[str]:
    if report["status"] != "ok":
        return ["The model has no solution: propagation alone shows it."]
    lines = [
        f"Tasks: {report['tasks']}, of which {report['tasksWithModes']} have a choice of modes"
        f" ({report['modes']} in all) and {report['optionalTasks']} can be left off a resource",
        f"Precedences: {report['precedences']}, of which {report['maximalLags']} are maximal lags",
        f"Orders: {report['orders']}, of which {report['looseOrders']} are not just a resource's"
        " (setup times, or pairs that form no machine)",
        f"Budgets over the modes: {report['budgets']}",
        f"Time unit: {report['timeUnit']}",
    ]
    lines[1:1] = [f"  {report[key]} {text}" for key, text in TASK_KINDS.items() if report[key]]
    if report["purchases"]:
        lines.insert(-1, f"Capacities bought by period: {report['purchases']}")
    resources = Counter(
        f"{each['kind']}, {each['tasks']} tasks: {_where(each)}" for each in report["resourceList"]
    )
    left = [
        f"{each['count']} x {_where(each)}"
        + (f", on {', '.join(each['touches'][:MOST_NAMES])}" if each["touches"] else "")
        for each in report["leftOver"]
    ]
    lines += _section("Resources", [f"{count} x {text}" for text, count in resources.items()])
    lines += _section(
        "Objective", [f"{n} x {kind}" for kind, n in report["objectiveTerms"].items()]
    )
    lines += _section("Left over", left)
    if left or "not understood" in report["objectiveTerms"]:
        lines.append(
            "\nThese still hold. Annealing sees them, but no other heuristic, nor the bound."
        )
    return lines


def _where(entry: Report) -> str:
    place = f" ({entry['file']}, line {entry['line']})" if entry["file"] else ""
    return f"{entry['constraint']}{place}"


def _section(title: str, items: list[str]) -> list[str]:
    more = [f"and {len(items) - MOST_LINES} more: see --json"] if len(items) > MOST_LINES else []
    head = f"{title}:" if items else f"{title}: none"
    return [head, *(f"  {x}" for x in items[:MOST_LINES] + more)]
