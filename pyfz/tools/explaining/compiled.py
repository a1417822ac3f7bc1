"""A copy of the model as FlatZinc, and the tests of its parts."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.flatzinc.decimals.refusal import Unscalable
from pyfz.flatzinc.model import Variable, read_model
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.flatzinc.run import Run, Status
from pyfz.flatzinc.syntax import Constraint, flattened
from pyfz.options import Options
from pyfz.tools.explaining.shrinking import Verdict
from pyfz.tools.namer import Namer
from pyfz.tools.names import named_variables, unescaped
from pyfz.tools.places import annotation, defines, is_unit_machine, without_notes

MOST_VARIABLES = 6  # that are named beside a part
MOST_FAILURES = 200  # in a dive

RESOURCES = (
    *("fzn_cumulative", "fzn_disjunctive", "fzn_disjunctive_strict"),
    *("pyfz_cumulative_opt", "pyfz_disjunctive_opt"),
)
"""Those that only get easier without a task. An exact cost or a setup time may not."""

Task = tuple[int, int]
"""The line of a resource in the FlatZinc, and a position among its tasks."""


@predicate("pyfz_switch", "string vb")
def _leave_open(context: Context, _key: str, guard: IntVar) -> None:
    context.facts.public.add(guard)


class Compiled:
    """MiniZinc writes one item a line, so a constraint is changed by changing its line."""

    def __init__(self, text: str, clock: Clock, plugins: list[str]) -> None:
        self.clock = clock
        self.options = Options(free_search=True, plugins=plugins)
        model = read_model(text, clock)
        self.lines = without_notes(text).split("\n")[: model.solve.line - 1]
        self.switches = {
            unescaped(x.arguments[0]): x for x in model.constraints if x.name == "pyfz_switch"
        }
        self._uses: dict[Variable, list[Constraint]] = {x: [] for x in model.variables}
        for each in model.constraints:
            if each.name == "pyfz_named":
                self.lines[each.line - 1] = ""
                continue
            for variable in _variables_in(each):
                self._uses[variable].append(each)
        # The parts that are left out leave many variables idle, and search need not try those.
        self.lines += [_fixed(x) for x, uses in self._uses.items() if not uses] + ["solve satisfy;"]
        self.resources = {
            each.line: each
            for each in model.constraints
            if (each.name in RESOURCES or is_unit_machine(each)) and annotation(each, "pyfz_part")
        }
        self.named = named_variables(model)
        self.ran_out = False  # whether the latest search was ended by its time limit
        self._open: Run | None = None

    def refutes(self, keys: Collection[str], dive: bool = False) -> Verdict:
        """By propagation alone, which is quick. It finds a solution only if told to `dive`."""
        if self._open is None:
            self._open = Run("\n".join(self.lines), self.options, self.clock)
        run = self._open
        if not run.consistent or run.stage.inference is not None:
            return (not run.consistent and run.stage.inference is None) or None
        names, store = run.problem.model.names, run.store

        def guard(key: str) -> IntVar:
            item = self.switches[key].arguments[1]
            return run.problem.variable(names[item.name] if isinstance(item, Variable) else item)

        store.push()
        holds = all(guard(x).fix(1) for x in keys if x in self.switches) and store.propagate()
        is_solved = holds and dive and _dive(store, [*map(guard, self.switches), *store.variables])
        store.pop_to(0)
        return False if is_solved else (None if holds else True)

    def conflicts(
        self, keys: Collection[str], seconds: float, tasks: Collection[Task] | None = None
    ) -> Verdict:
        """By search, for so long at most. Only these parts hold, and only these `tasks` count."""
        self.clock.poll()
        lines, wanted = list(self.lines), set(keys)
        for key, switch in self.switches.items():
            guard = _written(switch.arguments[1])
            is_settled = guard in ("true", "false") and key not in wanted
            lines[switch.line - 1] = (
                "" if is_settled else f"constraint bool_eq({guard}, {_written(key in wanted)});"
            )
        if tasks is not None:
            for line, resource in self.resources.items():
                lines[line - 1] = _with_only(resource, [k for own, k in tasks if own == line])
        share = Share(self.clock, seconds)
        try:
            status = self._status(lines, share)
        except Interrupted:
            status = Status.UNKNOWN
        if status is Status.UNKNOWN:
            self.clock.poll()
        self.ran_out = status is Status.UNKNOWN and share.remaining() <= 0
        return None if status is Status.UNKNOWN else status is Status.UNSATISFIABLE

    def _status(self, lines: list[str], clock: Clock) -> Status:
        """A float whose definition is left out cannot be searched, but the rest may conflict."""
        try:
            return Run("\n".join(lines), self.options, clock).search(lambda: None, lambda _: None)
        except Unscalable as fault:
            names = {x.name for x in fault.variables}
            loose = [x for x in self._uses if x.is_float and x.name in names]
            gone = {each.line - 1 for x in loose for each in self._uses[x]}
            if any(lines[k] for k in gone):
                rest = ["" if k in gone else line for k, line in enumerate(lines)]
                rest[-1:-1] = map(_fixed, loose)
                if self._status(rest, clock) is Status.UNSATISFIABLE:
                    return Status.UNSATISFIABLE
            raise

    def tasks(self) -> list[Task]:
        return [
            (line, k) for line, each in self.resources.items() for k in range(len(_starts(each)))
        ]

    def task_names(self, key: str, tasks: list[Task]) -> list[str]:
        namer, found = Namer(self.named), []
        for line, each in self.resources.items():
            if annotation(each, "pyfz_part") == key:
                slots = namer.find(_starts(each))
                names = namer.names(filter(None, slots))
                places = [k for own, k in tasks if own == line]
                found += [names[x] if (x := slots[k]) else f"task {k + 1}" for k in places]
        return list(dict.fromkeys(found))

    def variables_of(self, key: str, names: set[str]) -> list[str]:
        """The variables with these names that a guard reaches through MiniZinc's own."""
        reached, found = _variables_in(self.switches[key]), []
        for variable in reached:
            if variable in self._labels:
                found += [label for name, label in self._labels[variable] if name in names][:1]
                continue
            near = self._uses[variable]
            if any(x.name == "pyfz_switch" and x is not self.switches[key] for x in near):
                return []
            near = [x for x in near if defines(x, variable)] or near
            further = dict.fromkeys(x for each in near for x in _variables_in(each))
            if len(further) + len(reached) > 20 * MOST_VARIABLES:
                return []
            reached += [x for x in further if x not in reached]
        return found if len(found) <= MOST_VARIABLES else []

    @cached_property
    def _labels(self) -> dict[object, list[tuple[str, str]]]:
        """Each name that a variable has, such as `s`, with its label there, such as `s[2]`."""
        labels = defaultdict(list)
        for each in self.named:
            for item, label in zip(each.items, each.labels(), strict=True):
                labels[item].append((each.name, label))
        return labels


class Share(Clock):
    """Some seconds of another clock's time."""

    def __init__(self, whole: Clock, seconds: float) -> None:
        super().__init__(seconds)
        self.whole = whole

    def poll(self) -> None:
        self.whole.poll()
        super().poll()


def _dive(store: Store, variables: list[IntVar]) -> bool:
    """Whether giving each variable in turn its least value that propagation allows ends well."""
    failures = 0
    for x in variables:
        while not x.is_fixed():
            store.push()
            if not (x.fix(x.min) and store.propagate()):
                store.pop()
                failures += 1
                if failures > MOST_FAILURES or not (x.set_min(x.min + 1) and store.propagate()):
                    return False
    return True


def _fixed(variable: Variable) -> str:
    if variable.is_float:
        least = max((x.ranges[0][0] for x in variable.limits if x.ranges), default=0.0)
        return f"constraint float_eq({variable.name}, {least:.17e});"
    if variable.is_bool:
        return f"constraint bool_eq({variable.name}, {_written(variable.domain == [(1, 1)])});"
    return f"constraint int_eq({variable.name}, {variable.domain[0][0] if variable.domain else 0});"


def _with_only(resource: Constraint, places: list[int]) -> str:
    arguments = [[x[k] for k in places] if isinstance(x, list) else x for x in resource.arguments]
    return f"constraint {resource.name}({', '.join(map(_written, arguments))});"


def _starts(resource: Constraint) -> list[object]:
    starts = resource.arguments[0]
    assert isinstance(starts, list)
    return starts


def _variables_in(constraint: Constraint) -> list[Variable]:
    return [x for x in flattened(constraint.arguments) if isinstance(x, Variable)]


def _written(item: object) -> str:
    if isinstance(item, list):
        return f"[{', '.join(map(_written, item))}]"
    return item.name if isinstance(item, Variable) else str(item).lower()
