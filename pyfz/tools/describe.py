"""`pyfz describe`: what pyfz sees in a model, and what it does not."""

import json
import re
from argparse import Namespace
from collections import Counter
from typing import Any

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.core.variable import IntVar
from pyfz.flatzinc.run import Run
from pyfz.options import Options
from pyfz.presolve.unit import TimeUnit
from pyfz.structure.counts import counts_of
from pyfz.structure.facts import Fact
from pyfz.structure.leftovers import side_constraints
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import SQUARED, STEP, Cost
from pyfz.tools.flatten import flatten
from pyfz.tools.names import named_variables
from pyfz.tools.places import place_of
from pyfz.tools.solving import about

MOST_LINES = 12  # in one list of the text
MOST_NAMES = 4  # on one line

Report = dict[str, Any]


def describe(arguments: Namespace) -> int:
    text = flatten(arguments, thorough=True)
    try:
        run = Run(text, Options(plugins=arguments.plugin), Clock())
    except InputError as fault:
        raise about(arguments.model, fault) from None
    structure = run.problem.structure
    report = {"status": "unsatisfiable"} if structure is None else Reporter(run, structure).report()
    print(json.dumps(report) if arguments.json else "\n".join(_lines(report)))
    return 0


class Reporter:
    def __init__(self, run: Run, structure: Structure) -> None:
        self.problem = run.problem
        self.structure = structure
        self.names: dict[IntVar, str] = {}
        for named in named_variables(run.problem.model):
            for label, item in zip(named.labels(), named.items, strict=True):
                self.names.setdefault(run.problem.variable(item), label)

    def report(self) -> Report:
        structure = self.structure
        return {
            "status": "ok",
            **counts_of(structure),
            "timeUnit": TimeUnit(structure).unit,
            "resourceList": self._resources(),
            "objectiveTerms": self._terms(),
            "leftOver": self._left_over(),
        }

    def _resources(self) -> list[Report]:
        facts, found = self.structure.facts, []
        for hard in facts.hard:
            kind = "machine" if hard.capacity.max == 1 else "hard"
            found.append({"kind": kind, "tasks": len(hard.tasks), **self._place(hard)})
        for soft in facts.soft:
            found.append({"kind": "soft", "tasks": len(soft.tasks), **self._place(soft)})
        return found

    def _place(self, fact: Fact) -> Report:
        if fact.source < 0:
            return {"file": "", "line": 0, "constraint": "found in the orders"}
        constraint = self.problem.constraints[fact.source]
        place = place_of(constraint)
        name = place.call or re.sub("^(fzn|pyfz)_", "", constraint.name)
        return {"file": place.file, "line": place.line, "constraint": name}

    def _terms(self) -> dict[str, int]:
        objective = self.structure.objective
        terms = Counter(map(_kind, objective.costs))
        terms["fee of a mode"] = objective.fees
        terms["price of a capacity"] = sum(map(bool, objective.capacity_prices))
        for prices in objective.prices:
            terms["price of an overload"] += sum(map(bool, prices.linear)) + bool(prices.largest)
            terms["square of an overload"] += sum(map(bool, prices.squared))
        terms["not understood"] = len(objective.unread)
        return {kind: count for kind, count in terms.items() if count}

    def _left_over(self) -> list[Report]:
        """One entry for each line of the model, with the variables that it touches."""
        groups: dict[tuple[str, int], list[Fact]] = {}
        for fact in side_constraints(self.structure):
            if fact.source >= 0:
                place = self._place(fact)
                key = (place["file"], place["line"]) if place["file"] else (place["constraint"], 0)
                groups.setdefault(key, []).append(fact)
        found = []
        for facts in groups.values():
            touched = [x for fact in facts for x in fact.variables if not x.is_fixed()]
            arrays = dict.fromkeys(
                self.names[x].partition("[")[0] for x in touched if x in self.names
            )
            count = len({fact.source for fact in facts})
            found.append({**self._place(facts[0]), "count": count, "touches": list(arrays)})
        return found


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


def _lines(report: Report) -> list[str]:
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
        lines.append("\nThese still hold, but the scheduling heuristics do not see them.")
    return lines


def _where(entry: Report) -> str:
    place = f" ({entry['file']}, line {entry['line']})" if entry["file"] else ""
    return f"{entry['constraint']}{place}"


def _section(title: str, items: list[str]) -> list[str]:
    more = [f"and {len(items) - MOST_LINES} more: see --json"] if len(items) > MOST_LINES else []
    head = f"{title}:" if items else f"{title}: none"
    return [head, *(f"  {x}" for x in items[:MOST_LINES] + more)]
