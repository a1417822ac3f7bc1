# pyfz: interpreted
"""From the annotations on the solve item to a search plan."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.translation import graph_of
from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.problem import Problem
from pyfz.flatzinc.syntax import Call
from pyfz.presolve.regularity import is_regular
from pyfz.search.branching.brancher import Brancher, Sequence
from pyfz.search.branching.labelling import (
    MAX,
    MIN,
    OUT_MAX,
    OUT_MIN,
    VALUE_CHOICES,
    Hints,
    Labelling,
)
from pyfz.search.branching.least_overload import SoftSearch
from pyfz.search.branching.priority import Priority
from pyfz.search.branching.selection import INPUT_ORDER, SELECTIONS
from pyfz.search.branching.set_times import SetTimes
from pyfz.search.plan import SearchPlan
from pyfz.search.progress import Progress
from pyfz.search.tree.restarts import RESTART_KINDS, Restarts
from pyfz.structure.binding import ActivityVars


class _Malformed(Exception):
    """The annotation is not one that pyfz knows."""


def _stands_for_a_set(items: object) -> bool:
    """MiniZinc makes up a Boolean for each possible member, and none is the model's own."""
    booleans = [x for x in items if isinstance(x, Variable)] if isinstance(items, list) else []
    return all(x.introduced for x in booleans) and not all(x.defined for x in booleans)


def _as_set_search(members: list[object], choice: int) -> tuple[list[object], int]:
    """Undo MiniZinc's translation of `set_search`, which always begins at the least member.

    It writes `indomain_min` for a set's `indomain_max` and the reverse, and keeps the others.
    """
    downwards = choice in (MIN, OUT_MAX)
    choice = {MIN: MAX, OUT_MIN: MIN, OUT_MAX: MIN}.get(choice, choice)
    return members[::-1] if downwards else members, choice


class Planner:
    """Annotations are advice: one that is unknown or malformed gets a warning and is skipped."""

    def __init__(self, problem: Problem, progress: Progress, warn: Callable[[str], None]) -> None:
        self.problem = problem
        self.progress = progress
        self.warn = warn
        assert problem.structure is not None
        self.structure = problem.structure
        self.plan = SearchPlan(
            progress, self.structure, *self._own_variables(), partial(graph_of, problem)
        )
        self.free = problem.context.options.free_search
        self.defaults: dict[bool, tuple[Call, Call]] = {}  # for Booleans, and for integers
        self.skipped: set[str] = set()
        self._read_all(problem.model.solve.annotations)
        self._follow_defaults()
        plan = self.plan
        plan.arrays = self._arrays()
        if plan.hints or plan.relaxed or plan.restarts.kind != "none":
            for brancher in plan.branchers:
                if isinstance(brancher, SetTimes):
                    brancher.postpone = False

    def _own_variables(self) -> tuple[list[IntVar], list[IntVar]]:
        """The model's own open variables: those that no constraint defines, and the others."""
        problem = self.problem
        shown = {variable for output in problem.outputs for variable in output}
        goal = problem.model.solve.objective
        objective = None if goal is None else problem.variable(goal)
        decisions: list[IntVar] = []
        derived: list[IntVar] = []
        for each in problem.model.variables:
            variable = each.posted
            if variable and not variable.is_fixed() and (variable in shown or not each.introduced):
                (derived if each.defined or variable is objective else decisions).append(variable)
        return decisions, derived

    def _arrays(self) -> list[list[list[IntVar]]]:
        model, arrays = self.problem.model, []
        heights = {x.name: x.shape[0][1] - x.shape[0][0] + 1 for x in model.outputs if x.shape}
        for name, items in model.names.items():
            if (
                isinstance(items, list)
                and model.is_own_array(name)
                and any(isinstance(x, Variable) for x in items)
                and not any(isinstance(x, float) for x in items)
            ):
                variables, width = (
                    self._variables(items),
                    len(items) // heights.get(name, len(items)),
                )
                arrays.append([variables[k : k + width] for k in range(0, len(items), width)])
        return arrays

    def _read_all(self, annotations: Any) -> None:
        for annotation in annotations if isinstance(annotations, list) else [annotations]:
            name = annotation.name if isinstance(annotation, Call) else ""
            try:
                self._read(name, annotation.arguments if name else [])
            except _Malformed:
                self._skip(f"the search annotation {name}" if name else "a search annotation")

    def _skip(self, what: str) -> None:
        if what not in self.skipped:
            self.warn(f"line {self.problem.model.solve.line}: ignoring {what}")
        self.skipped.add(what)

    def _read(self, name: str, arguments: list[Any]) -> None:
        plan, progress = self.plan, self.progress
        match name, arguments:
            case (("seq_search" | "warm_start_array"), [list() as items]):
                self._read_all(items)
            case (("int_search" | "bool_search" | "int_assign" | "priority_search"), _):
                self._branch(*self._search(Call(name, arguments)))
            case (("int_default_search" | "bool_default_search"), [Call() as how, Call() as value]):
                self.defaults[name == "bool_default_search"] = how, value
            case "pyfz_set_times", [items]:
                self._branch(self._set_times(self._variables(items)), [])
            case "pyfz_soft_search", [items]:
                self._branch(SoftSearch(progress, self.structure, self._variables(items)), [])
            case "warm_start", [items, list() as values]:
                variables = self._variables(items)
                if len(values) != len(variables) or not all(isinstance(x, int) for x in values):
                    raise _Malformed
                pairs = [
                    (x, v) for x, v in zip(variables, values, strict=True) if x.min <= v <= x.max
                ]
                plan.hints.append(
                    Hints(progress, [x for x, _ in pairs], [int(v) for _, v in pairs])
                )
            case "relax_and_reconstruct", [items, int() as percent, *firsts]:
                self._read_all([Call("warm_start", [items, values]) for values in firsts if values])
                plan.relaxed, plan.kept_percent = self._variables(items), min(max(percent, 0), 100)
            case "restart_none", []:
                plan.restarts = Restarts()
            case "restart_geometric", [float() | int() as base, int() as scale]:
                plan.restarts = Restarts("geometric", scale, float(base))
            case _, [int() as scale] if name.removeprefix("restart_") in RESTART_KINDS:
                plan.restarts = Restarts(name.removeprefix("restart_"), scale)
            case _:
                raise _Malformed

    def _search(self, call: Any) -> tuple[Brancher, list[IntVar]]:
        """A brancher that may be part of another, and its variables."""
        name, arguments = (call.name, call.arguments) if isinstance(call, Call) else ("", [])
        match name, arguments:
            case (("int_search" | "bool_search"), [items, Call() as how, Call() as value, *_]):
                selection = self._named(how.name, SELECTIONS, INPUT_ORDER)
                choice = self._named(value.name, VALUE_CHOICES, MIN)
                if name == "bool_search" and _stands_for_a_set(items):
                    items, choice = _as_set_search(cast(list[object], items), choice)
                    selection = INPUT_ORDER
                variables = self._variables(items)
                return Labelling(self.progress, variables, selection, choice), variables
            case "int_assign", [items, Call() as value]:
                return self._search(Call("int_search", [items, Call("input_order", []), value]))
            case "seq_search", [list() as calls]:
                branchers, variables = self._searches(calls)
                return Sequence(branchers), variables
            case "priority_search", [list() as items, list() as calls, Call() as how, *_]:
                branchers, variables = self._searches(calls)
                if len(items) == len(calls):
                    rule = self._named(how.name, SELECTIONS, INPUT_ORDER)
                    return Priority(
                        self.progress, self._delegates(items), branchers, rule
                    ), variables
        raise _Malformed

    def _searches(self, calls: list[object]) -> tuple[list[Brancher], list[IntVar]]:
        found = [self._search(each) for each in calls]
        return [brancher for brancher, _ in found], [x for _, own in found for x in own]

    def _delegates(self, items: list[object]) -> list[IntVar]:
        """A constant keeps its value, in a variable outside the store, which can take no more."""
        return [
            IntVar(x.trail, x.queue, x.index, item, item) if isinstance(item, int) else x
            for item, x in zip(items, self._variables(items), strict=True)
        ]

    def _follow_defaults(self) -> None:
        """They search the decisions that the other annotations leave open."""
        for is_bool, (how, value) in sorted(self.defaults.items()):
            decisions, variables = set(self.plan.decisions), self.problem.model.variables
            items = [x for x in variables if x.posted in decisions and x.is_bool == is_bool]
            self._branch(*self._search(Call("int_search", [items, how, value])))

    def _branch(self, brancher: Brancher, advised: list[IntVar]) -> None:
        """Free search has pyfz's own branchers anyway, and takes no advice from them."""
        if advised:
            self.plan.advice.append(brancher)
            self.plan.searched.append(advised)
        if not self.free:
            self.plan.branchers.append(brancher)

    def _set_times(self, starts: list[IntVar]) -> Brancher:
        """It may postpone tasks only as the whole search of a regular schedule, in one tree."""
        activities = {each.start: each for each in self.structure.activities}
        wanted = set(starts)
        postpone = (
            not (self.plan.branchers or self.plan.is_listing())
            and all(x in wanted or x.is_fixed() for x in activities)
            and is_regular(self.structure)
        )
        chosen = [activities.get(x) or ActivityVars(-1, x) for x in dict.fromkeys(starts)]
        chosen = [each for each in chosen if each.index >= 0 or not postpone]
        return SetTimes(self.progress, chosen, postpone, None)

    def _named(self, name: str, known: dict[str, int], default: int) -> int:
        if name not in known:
            self._skip(f"the unknown search strategy {name}")
        return known.get(name, default)

    def _variables(self, items: object) -> list[IntVar]:
        if not isinstance(items, list) or not all(isinstance(x, Variable | int) for x in items):
            raise _Malformed
        # A constant keeps its place, as a variable that is already fixed.
        fixed = self.problem.store.constant(0)
        return [self.problem.variable(x) if isinstance(x, Variable) else fixed for x in items]
