"""A FlatZinc model with its names resolved and its declarations checked."""

from math import isfinite
from typing import Any, Final, final

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.core.integers import LIMIT, Ranges, intersection
from pyfz.core.variable import IntVar
from pyfz.flatzinc.reader import Reader
from pyfz.flatzinc.syntax import (
    MAX_NESTING,
    Access,
    Call,
    Constraint,
    Declaration,
    FloatSet,
    IntSet,
    Item,
    Solve,
    Text,
    Type,
    error_at,
)

UNNAMED: Final = "a variable that MiniZinc made for an expression or an unnamed array"
NO_SETS: Final = "set variables are not supported; compile for pyfz, which turns them into Booleans"

LARGEST_FLOAT: Final = 1e100

_NOTHING: Final[list[Any]] = []


@final
class Variable:
    """A declared variable. Those that the model makes equal are merged, and share a `root`."""

    def __init__(self, name: str, line: int, is_bool: bool, domain: Ranges | None) -> None:
        self.name = name
        self.line = line
        self.is_bool = is_bool
        self.domain = domain  # None if unbounded
        self.is_float = False  # until it has been scaled. Then it is a number of `unit`s,
        self.unit: Any = 1  # which is a fraction, or None if it has none
        self.limits: list[FloatSet] = _NOTHING  # a float's declared domains,
        self.annotations: list[object] = _NOTHING  # and its annotations
        self.introduced = False
        self.defined = False
        self.parent: Variable | None = None
        self.posted: IntVar | None = None

    def root(self) -> "Variable":
        variable = self
        while (parent := variable.parent) is not None:
            variable.parent = parent.parent or parent
            variable = parent
        return variable

    def restrict(self, ranges: Ranges | None) -> None:
        root = self.root()
        if ranges is not None:
            root.domain = ranges if root.domain is None else intersection(root.domain, ranges)

    def merge(self, other: "Variable") -> None:
        first, second = self.root(), other.root()
        if first is not second:
            first.restrict(second.domain)
            first.introduced = first.introduced and second.introduced
            first.defined = first.defined and second.defined
            second.parent = first


@final
class Output:
    """Something to print. `shape` is None for a scalar, else an array's index ranges."""

    def __init__(
        self, name: str, base: str, items: list[object], shape: list[tuple[int, int]] | None
    ) -> None:
        self.name = name
        self.is_bool = base == "bool"
        self.is_float = base == "float"
        self.items = items
        self.shape = shape

    def label(self, position: int) -> str:
        indices: list[str] = []
        for low, high in reversed(self.shape or []):
            position, offset = divmod(position, high - low + 1)
            indices.insert(0, str(low + offset))
        return f"{self.name}[{','.join(indices)}]" if indices else self.name


def _is_made_up(name: str) -> bool:
    """MiniZinc names even the items of a user's array so."""
    return name.startswith("X_INTRODUCED_")


def describe(value: object) -> str:
    """What a value is, for an error message."""
    if isinstance(value, Variable):
        kind = "Boolean" if value.is_bool else "float" if value.is_float else "integer"
        return f"the {kind} variable {value.name}"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"the float {value}"
    if isinstance(value, int):
        return f"the integer {value}"
    if isinstance(value, list):
        return "an array"
    if isinstance(value, Text):
        return "a string"
    return "a set" if isinstance(value, IntSet | FloatSet) else "an annotation"


def has_type(value: object, base: str, variable: bool) -> bool:
    """Whether a value is a constant of type `base`, or such a variable where one is allowed."""
    if isinstance(value, Variable):
        return variable and base == (
            "bool" if value.is_bool else "float" if value.is_float else "int"
        )
    if isinstance(value, bool):
        return base == "bool"
    if isinstance(value, int):
        return base == "int" or base == "float"
    if isinstance(value, IntSet):
        return base == "set"
    return base == "string" if isinstance(value, Text) else base == "float" and type(value) is float


def _check_size(value: int) -> None:
    if abs(value) > LIMIT:
        raise InputError(f"possible overflow: {value} is beyond the limit of 2^62 - 1")


def _check_ranges(ranges: Ranges) -> None:
    if ranges:
        _check_size(ranges[0][0])
        _check_size(ranges[-1][1])


@final
class Model:
    def __init__(self) -> None:
        self.names: dict[str, object] = {}
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []
        self.introduced: set[str] = set()  # the arrays that MiniZinc made up
        self.solve = Solve(0, "", [], None)
        self.watched: list[Variable] = []  # further ones whose values are read from a solution
        self.has_floats = False
        self.infeasible = False  # a constant lies outside its declared domain

    def add(self, item: Item) -> None:
        if self.solve.name:
            raise InputError("nothing may follow the solve item")
        if isinstance(item, Declaration):
            self._declare(item)
            return
        item.annotations = [self._resolve(each, 0, True) for each in item.annotations]
        if isinstance(item, Constraint):
            item.arguments = [self._resolve(each, 0, False) for each in item.arguments]
            self.constraints.append(item)
            self.has_floats = self.has_floats or "float" in item.name
        elif isinstance(item, Solve):
            item.objective = objective = self._resolve(item.objective, 0, False)
            if not (objective is None or isinstance(objective, Variable | int | float)):
                raise InputError(f"the objective must be a number, not {describe(objective)}")
            self.solve = item
            self.has_floats = self.has_floats or isinstance(objective, float)

    def introduce(self, domain: Ranges | None, line: int) -> Variable:
        """An integer variable that some new constraint will define."""
        variable = Variable(f"X_INTRODUCED_{len(self.variables)}_by_pyfz", line, False, domain)
        variable.introduced = variable.defined = True
        self.variables.append(variable)
        return variable

    def searched(self) -> list[Variable]:
        """The variables that the solve item names, and the watched ones."""
        found = list(self.watched)
        waiting = [self.solve.objective, *self.solve.annotations]
        for item in waiting:
            if isinstance(item, Variable):
                found.append(item)
            elif isinstance(item, list | Call):
                waiting += item.arguments if isinstance(item, Call) else item
        return found

    def is_own_array(self, name: str) -> bool:
        return name not in self.introduced

    def label(self, variables: list[Variable]) -> str:
        """The name that the user knows for one of these variables, such as `start[2]`."""
        roots = {variable.root() for variable in variables}
        for variable in self.variables:
            if variable.root() in roots and not (variable.introduced or _is_made_up(variable.name)):
                return variable.name
        arrays = [
            Output(name, "int", items, [(1, len(items))])
            for name, items in self.names.items()
            if isinstance(items, list)
        ]
        for array in [each for each in self.outputs + arrays if not _is_made_up(each.name)]:
            for k, item in enumerate(array.items):
                if isinstance(item, Variable) and item.root() in roots:
                    return array.label(k)
        return UNNAMED

    def _resolve(self, value: object, depth: int, in_annotation: bool) -> object:
        if isinstance(value, str):
            known = self.names.get(value)
            if known is not None:
                return known
            if in_annotation:
                return Call(value, [])
            raise InputError(f"the name {value} is not declared")
        if depth > MAX_NESTING:
            raise InputError(f"an expression is nested more than {MAX_NESTING} deep")
        if isinstance(value, int):
            if not -LIMIT <= value <= LIMIT:
                if in_annotation:
                    return LIMIT if value > 0 else -LIMIT
                _check_size(value)
        elif isinstance(value, float):
            if not (in_annotation or abs(value) < LARGEST_FLOAT):
                raise InputError(f"possible overflow: the float {value} is too large")
        elif isinstance(value, list):
            return [self._resolve(each, depth + 1, in_annotation) for each in value]
        elif isinstance(value, Call):
            value.arguments = [self._resolve(each, depth + 1, True) for each in value.arguments]
        elif isinstance(value, IntSet):
            _check_ranges(value.ranges)
        elif isinstance(value, Access):
            array = self._resolve(value.name, depth, False)
            if not isinstance(array, list) or not 1 <= value.index <= len(array):
                raise InputError(f"{value.name} has no element {value.index}")
            return array[value.index - 1]
        return value

    def _declare(self, item: Declaration) -> None:
        kind, name = item.kind, item.name
        if name in self.names:
            raise InputError(f"the name {name} is declared twice")
        if kind.is_variable and kind.base == "set":
            raise InputError(NO_SETS if _is_made_up(name) else f"{name}: {NO_SETS}")
        domain = kind.domain.ranges if isinstance(kind.domain, IntSet) else None
        _check_ranges(domain or [])
        if item.value is not None:
            value = self._resolve(item.value, 0, False)
            items = self._check_value(name, kind, value)
            if domain is not None:
                self._restrict(items, domain)
        elif kind.is_variable and kind.length is None:
            is_bool = kind.base == "bool"
            variable = Variable(name, item.line, is_bool, [(0, 1)] if is_bool else domain)
            variable.introduced = "var_is_introduced" in item.annotations
            variable.defined = "is_defined_var" in item.annotations
            self.variables.append(variable)
            value, items = variable, [variable]
        else:
            raise InputError(f"{name} needs a value")
        self.names[name] = value
        if kind.base == "float":
            self._declare_floats(item, items)
        if kind.length is not None and "var_is_introduced" in item.annotations:
            self.introduced.add(name)
        for annotation in item.annotations:
            if isinstance(annotation, Call):
                if annotation.name == "output_array" and kind.length is not None:
                    shape = self._shape(annotation, len(items))
                    self.outputs.append(Output(name, kind.base, items, shape))
            elif annotation == "output_var" and kind.length is None:
                self.outputs.append(Output(name, kind.base, items, None))

    def _declare_floats(self, item: Declaration, items: list[object]) -> None:
        limits = item.kind.domain
        self.has_floats = self.has_floats or item.kind.is_variable or bool(item.annotations)
        if isinstance(limits, FloatSet) and not all(isfinite(x - y) for x, y in limits.ranges):
            raise InputError(f"the bounds of {item.name} are not finite")
        for each in items:
            if isinstance(each, Variable):
                if item.value is None:
                    each.is_float, each.annotations = True, item.annotations
                if isinstance(limits, FloatSet):
                    each.limits = [*each.limits, limits]
            elif isinstance(limits, FloatSet) and isinstance(each, int | float):
                self.infeasible |= not any(low <= each <= high for low, high in limits.ranges)

    def _check_value(self, name: str, kind: Type, value: object) -> list[object]:
        items = [value]
        if kind.length is not None:
            if not isinstance(value, list):
                raise InputError(f"{name} must be an array, not {describe(value)}")
            if len(value) != kind.length:
                raise InputError(
                    f"{name} is declared with {kind.length} items but has {len(value)}"
                )
            items = value
        for each in items:
            if not has_type(each, kind.base, kind.is_variable):
                raise InputError(f"{name} is of type {kind.base} and cannot hold {describe(each)}")
        return items

    def _restrict(self, items: list[object], domain: Ranges) -> None:
        for each in items:
            if isinstance(each, Variable):
                each.restrict(domain)
            elif isinstance(each, int) and not intersection([(each, each)], domain):
                self.infeasible = True

    def _shape(self, annotation: Call, length: int) -> list[tuple[int, int]]:
        sets = self._resolve(annotation.arguments[0], 0, True) if annotation.arguments else None
        shape, size = [], 1
        for each in sets if isinstance(sets, list) else [None]:
            if not isinstance(each, IntSet) or len(each.ranges) > 1:
                raise InputError("output_array takes an array of ranges")
            low, high = each.written or (each.ranges[0] if each.ranges else (1, 0))
            shape.append((low, high))
            size *= max(0, high - low + 1)
        if size != length or not shape:
            raise InputError(f"output_array gives {size} indices for {length} items")
        return shape


def read_model(text: str, clock: Clock) -> Model:
    model, reader = Model(), Reader(text)
    while (item := reader.next_item()) is not None:
        clock.poll()
        try:
            model.add(item)
        except InputError as fault:
            raise error_at(item.line, fault) from None
    if not model.solve.name:
        raise error_at(text.rstrip().count("\n") + 1, "the file ends without a solve item")
    return model
