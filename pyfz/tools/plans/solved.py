"""A run's best solution, beside what the solver reads in the model and the model's own names."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.clock import Clock
from pyfz.core.variable import IntVar
from pyfz.flatzinc.annotations import Planner
from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.run import Run
from pyfz.flatzinc.stage import Stage
from pyfz.tools.models.compilation import DECISION, PARAMETER, Compilation
from pyfz.tools.models.glossary import Glossary
from pyfz.tools.names import Named
from pyfz.tools.plans.plan import amount


class Array(NamedTuple):
    """One of the model's variables, or an array of its data. A scalar has no axes."""

    named: Named
    """Its items are variables of the FlatZinc that was solved, if that has them."""
    values: list[object]
    """Numbers, Booleans and the names of enums' members. None stands for absent."""
    role: str
    sets: list[str]
    """The name of each index set, or else its text."""
    is_set: bool = False
    """If so, the last axis has the possible members."""


class Solved:
    """Search narrows the root as it goes, so the model is posted and read once more."""

    def __init__(self, run: Run, compilation: Compilation) -> None:
        best = run.best()
        assert best is not None
        self.compilation = compilation
        self.stage = stage = Stage(compilation.solved, run.options, Clock())
        stage.propagate()
        self.problem = problem = stage.problem
        plan = Planner(problem, stage.progress, lambda _: None).plan
        plan.widen()
        self.structure, self.data, self.additions = plan.structure, plan.data, plan.additions
        self.variables = {x.posted: x for x in problem.model.variables if x.posted is not None}
        self._wholes = vec[i64]([x.min for x in problem.store.variables])
        for name, item in problem.model.names.items():
            if isinstance(item, Variable):
                theirs = best.stage.problem.model.names[name]
                self._wholes[problem.variable(item).index] = best.whole(theirs)
        if self.additions is not None:
            graph = self.additions.graph
            graph.assign(graph.decided_by(self._wholes))
        self.glossary = Glossary(compilation, problem.model)
        self._exact = self.glossary.values(best, run.options)
        self._aliases = self._read_aliases()
        self.arrays = {x: own for x in self._array_names() if (own := self._array(x)) is not None}

    def value(self, x: IntVar) -> int:
        return int(x.min if x.is_fixed() and x not in self.variables else self._wholes[x.index])

    def has(self, item: object) -> bool:
        """Whether an array's item is a whole number, or a variable of the solver's."""
        return item.root().posted is not None if isinstance(item, Variable) else type(item) is int

    def start_of(self, activity: int) -> int:
        """As a date of the model."""
        listed = self.structure.activities
        if activity < len(listed):
            return self.value(listed[activity].start)
        assert self.additions is not None
        node = self.additions.added[activity - len(listed)]
        return self.data.origin + int(node.value) + self.additions.starts[node][1]

    def mode_of(self, activity: int) -> int:
        """Its place in the activity's list, or the first place if it is not listed."""
        listed = self.structure.activities
        return max(0, listed[activity].mode_in(self._wholes)) if activity < len(listed) else 0

    def shown(self, name: str, value: int) -> str:
        """A value of one of the model's variables, by its name if it is of an enum."""
        declared = self.compilation.declared.get(name)
        return self.member(declared.field.kind.get("enum_type", "") if declared else "", value)

    def member(self, enum: str, value: int) -> str:
        """Its name, or the number itself if there is no such enum."""
        named = self.glossary.named.get(f"enum {enum}")
        return named.axes[0][value - 1] if named and 0 < value <= len(named.axes[0]) else str(value)

    def item(self, x: IntVar) -> object:
        """The variable of the FlatZinc, or else its value."""
        return self.variables.get(x, self.value(x))

    def numbers(self, name: str) -> list[Fraction] | None:
        """The values of what the glossary has under this name, if all are known."""
        named = self.glossary.named.get(name)
        items = [] if named is None else named.items
        found = [
            Fraction(str(+x)) if isinstance(x, int | float) else self._exact.get(x) for x in items
        ]
        return None if named is None or None in found else [x for x in found if x is not None]

    def label(self, index_set: str, shown: str) -> str:
        """A member of an index set, by the name that an array of strings gives it, if one does."""
        return self._aliases.get(index_set, {}).get(shown, shown)

    def _array_names(self) -> list[str]:
        """The decisions come first, so that a variable is named after its own declaration."""
        declared = self.compilation.declared
        if not declared:
            return [x for x in self.glossary.named if not x.startswith("X_INTRODUCED_")]
        return sorted(declared, key=lambda name: declared[name].role != DECISION)

    def _read_aliases(self) -> dict[str, dict[str, str]]:
        found: dict[str, dict[str, str]] = {}
        for name, (field, _, sets) in self.compilation.declared.items():
            if field.kind["type"] == "string" and sets and name in self.glossary.named:
                labels, names = self.glossary.named[name].axes
                if len(set(names)) == len(names) == len(labels) and "".join(labels).isdigit():
                    found.setdefault(sets[0], dict(zip(labels, names, strict=True)))
        return found

    def _array(self, name: str) -> Array | None:
        numbers, declared = self.numbers(name), self.compilation.declared.get(name)
        kind = declared.field.kind if declared else {}
        if numbers is None or kind.get("type") == "string":
            return None
        named = self.glossary.as_solved(self.glossary.named[name])
        sets = declared.sets if declared else []
        if len(sets) + bool(kind.get("set")) != len(named.axes):
            sets = [""] * (len(named.axes) - bool(kind.get("set")))
        axes = [[self.label(x, y) for y in axis] for x, axis in zip(sets, named.axes, strict=False)]
        named = named._replace(axes=axes + named.axes[len(axes) :])
        if kind.get("set") and "enum_type" in kind:
            members = [self.shown(name, int(x)) if x.isdigit() else x for x in named.axes[-1]]
            named = named._replace(axes=[*named.axes[:-1], members])
        values: list[object] = list(map(amount, numbers))
        is_bool = any(isinstance(x, bool) or getattr(x, "is_bool", False) for x in named.items)
        if kind.get("set") or kind.get("type", "bool" if is_bool else "") == "bool":
            values = list(map(bool, numbers))
        elif kind.get("type") == "float":
            values = [float(amount(x)) for x in numbers]
        elif "enum_type" in kind and declared is not None and declared.role != PARAMETER:
            values = [self.shown(name, int(x)) for x in numbers]
        occurs = self.numbers(f"occurs({name})") or [Fraction(1)] * len(values)
        values = [x if is_there else None for x, is_there in zip(values, occurs, strict=True)]
        return Array(named, values, declared.role if declared else DECISION, sets, "set" in kind)

    def by_date(
        self, known: Mapping[int, Fraction | int]
    ) -> Callable[[int], Fraction | int | None]:
        """Some values by date, extended by a constant or by the array of the data that has them."""
        if len(values := set(known.values())) == 1:
            return lambda _: min(values)
        for name, array in self.arrays.items():
            if array.role == PARAMETER and len(array.named.axes) == 1:
                own = dict(zip(array.named.axes[0], self.numbers(name) or [], strict=True))
                if all(own.get(str(date)) == x for date, x in known.items()):
                    return {int(x): y for x, y in own.items()}.get
        return known.get

    def column_like(self, name: str, known: dict[int, int]) -> list[object] | None:
        """The values of another array of the same shape, which has these values at these places.

        So the tasks that the solver has read show which of the model's arrays has the durations.
        """
        own = self.arrays[name]
        for other in self.arrays.values():
            is_alike = other is not own and other.named.axes == own.named.axes and bool(known)
            is_whole = is_alike and all(type(x) is int for x in other.values)
            if is_whole and all(x == other.values[k] for k, x in known.items()):
                return other.values
        return None
