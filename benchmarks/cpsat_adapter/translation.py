"""FlatZinc, as MiniZinc writes it in JSON, stated as a CP-SAT model."""

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model as cp

WIDE = 2**31  # the range of a variable that has no domain
HUGE = 2**62

VARIABLE_CHOICES = {
    "first_fail": cp.CHOOSE_MIN_DOMAIN_SIZE,
    "smallest": cp.CHOOSE_LOWEST_MIN,
    "largest": cp.CHOOSE_HIGHEST_MAX,
}
VALUE_CHOICES = {
    "indomain_max": cp.SELECT_MAX_VALUE,
    "indomain_split": cp.SELECT_LOWER_HALF,
    "indomain_reverse_split": cp.SELECT_UPPER_HALF,
}
DIFFERENCES = {
    "eq": cp.Domain(0, 0),
    "ne": cp.Domain(0, 0).complement(),
    "le": cp.Domain(-HUGE, 0),
    "lt": cp.Domain(-HUGE, -1),
}
"""What each relation allows for its left side less its right."""


class Translation:
    def __init__(self, flat: dict[str, Any]) -> None:
        self.model: Any = cp.CpModel()
        self.names: dict[str, Any] = {}
        self.intervals: dict[tuple[int, int], Any] = {}
        self.natives = self._natives()
        for name, declared in flat["variables"].items():
            self.names[name] = self._variable(declared)
        for name, declared in flat["arrays"].items():
            self.names[name] = self.value(declared["a"])
        for constraint in flat["constraints"]:
            self._post(constraint["id"], self.value(constraint["args"]))
        goal = flat["solve"]
        if goal["method"] != "satisfy":
            getattr(self.model, goal["method"])(self.value(goal["objective"]))
        for annotation in goal.get("ann", []):
            self._search(annotation)

    def value(self, item: Any) -> Any:
        if isinstance(item, list):
            return [self.value(each) for each in item]
        if isinstance(item, dict):
            return cp.Domain.from_intervals(item["set"])
        return self.names[item] if isinstance(item, str) else int(item)

    def _variable(self, declared: dict[str, Any]) -> Any:
        if declared["type"] == "bool":
            return self.model.new_bool_var("")
        if declared["type"] != "int":
            raise SystemExit(f"CP-SAT has no variables of type {declared['type']}")
        domain = cp.Domain.from_intervals(declared.get("domain", [[-WIDE, WIDE]]))
        return self.model.new_int_var_from_domain(domain, "")

    def _as_variable(self, item: Any) -> Any:
        return self.model.new_constant(item) if isinstance(item, int) else item

    def _natives(self) -> dict[str, Callable[..., object]]:
        """The predicates that are no linear relation, membership, clause or lookup."""
        model, variable, clause, boxes = self.model, self._as_variable, self._clause, self._boxes
        return {
            "int_abs": lambda a, b: model.add_abs_equality(b, a),
            "int_plus": lambda a, b, c: model.add(a + b == c),
            "int_times": lambda a, b, c: model.add_multiplication_equality(c, [a, b]),
            "int_div": lambda a, b, c: model.add_division_equality(c, a, b),
            "int_mod": lambda a, b, c: model.add_modulo_equality(c, a, b),
            "int_max": lambda a, b, c: model.add_max_equality(c, [a, b]),
            "int_min": lambda a, b, c: model.add_min_equality(c, [a, b]),
            "array_int_maximum": model.add_max_equality,
            "array_int_minimum": model.add_min_equality,
            "bool_not": lambda a, b: model.add(a + b == 1),
            "bool_xor": lambda a, b, c=1: model.add_bool_xor(
                [*map(variable, (a, b)), ~variable(c)]
            ),
            "array_bool_xor": lambda x: model.add_bool_xor(list(map(variable, x))),
            "bool_and": lambda a, b, r: clause([], [a, b], ~variable(r)),
            "bool_or": lambda a, b, r: clause([a, b], [], variable(r)),
            "array_bool_and": lambda x, r: clause([], x, ~variable(r)),
            "array_bool_or": lambda x, r: clause(x, [], variable(r)),
            "fzn_all_different_int": model.add_all_different,
            "fzn_cumulative": lambda s, d, r, b: model.add_cumulative(boxes(s, d), r, b),
            "fzn_disjunctive_strict": lambda s, d: model.add_no_overlap(boxes(s, d)),
            "fzn_diffn": lambda x, y, dx, dy: model.add_no_overlap_2d(boxes(x, dx), boxes(y, dy)),
            "cpsat_circuit": self._circuit,
            "cpsat_table": lambda x, cells: model.add_allowed_assignments(
                x, [cells[k : k + len(x)] for k in range(0, len(cells), len(x))]
            ),
        }

    def _post(self, name: str, arguments: list[Any]) -> None:
        if name in self.natives:
            self.natives[name](*arguments)
            return
        if name.endswith("_element"):
            self.model.add_element(arguments[0] - 1, arguments[1], arguments[2])
            return
        _, kind, *rest = name.replace("bool2int", "int_eq").split("_")
        is_half = rest[-1:] == ["imp"]
        guard = self._as_variable(arguments.pop()) if is_half or rest[-1:] == ["reif"] else None
        if kind == "clause":
            self._clause(arguments[0], arguments[1], guard)
        elif kind == "in":
            self._within(self._as_variable(arguments[0]), arguments[1], guard, is_half)
        elif kind == "lin":
            weights, items, right = arguments
            total = cp.LinearExpr.weighted_sum(list(map(self._as_variable, items)), weights)
            self._within(total - right, DIFFERENCES[rest[0]], guard, is_half)
        elif kind in DIFFERENCES:
            difference = self._as_variable(arguments[0]) - arguments[1]
            self._within(difference, DIFFERENCES[kind], guard, is_half)
        else:
            raise SystemExit(f"the CP-SAT adapter does not know {name}")

    def _within(self, expression: Any, domain: Any, guard: Any, is_half: bool) -> None:
        require = self.model.add_linear_expression_in_domain
        posted = require(expression, domain)
        if guard is not None:
            posted.only_enforce_if(guard)
            if not is_half:
                require(expression, domain.complement()).only_enforce_if(~guard)

    def _clause(self, positive: list[Any], negative: list[Any], guard: Any) -> None:
        literals = [*map(self._as_variable, positive), *(~self._as_variable(x) for x in negative)]
        posted = self.model.add_bool_or(literals)
        if guard is not None:
            posted.only_enforce_if(guard)
            self.model.add_bool_and([~x for x in literals]).only_enforce_if(~guard)

    def _boxes(self, starts: list[Any], lengths: list[Any]) -> list[Any]:
        return list(map(self._interval, starts, lengths))

    def _interval(self, start: Any, length: Any) -> Any:
        if isinstance(length, int):
            return self.model.new_fixed_size_interval_var(start, length, "")
        start = self._as_variable(start)
        if (key := (start.index, length.index)) not in self.intervals:
            a, b = start.domain, length.domain
            end = self.model.new_int_var(a.min() + b.min(), a.max() + b.max(), "")
            self.intervals[key] = self.model.new_interval_var(start, length, end, "")
        return self.intervals[key]

    def _circuit(self, successors: list[Any], first: int) -> None:
        arcs = []
        for i, successor in enumerate(map(self._as_variable, successors)):
            for j in range(len(successors)):
                if i != j and successor.domain.contains(j + first):
                    arcs.append((i, j, chosen := self.model.new_bool_var("")))
                    self._within(successor, cp.Domain(j + first, j + first), chosen, False)
        self.model.add_circuit(arcs)

    def _search(self, annotation: Any) -> None:
        """One of CP-SAT's workers follows the model's own search."""
        kind = annotation.get("id") if isinstance(annotation, dict) else None
        if kind == "seq_search":
            for each in annotation["args"][0]:
                self._search(each)
        elif kind in ("int_search", "bool_search"):
            variables, which, how = annotation["args"][:3]
            self.model.add_decision_strategy(
                [x for x in self.value(variables) if not isinstance(x, int)],
                VARIABLE_CHOICES.get(str(which), cp.CHOOSE_FIRST),
                VALUE_CHOICES.get(str(how), cp.SELECT_MIN_VALUE),
            )
