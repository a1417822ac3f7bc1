"""The enumeration harness, which holds a predicate to a plain statement of its meaning.

For example:

    check(
        "array_int_maximum",
        lambda draw: [draw.variable(), draw.variables(3)],
        lambda most, items: most == max(items),
    )
"""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.clock import Clock
from pyfz.core.errors import TooLarge
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.translation import graph_of
from pyfz.flatzinc.run import Run
from pyfz.options import Options
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.nodes import Row

Arguments = Sequence[Any]
"""A constraint's arguments: each a `Var`, an int, a bool, a str, a set, or a list of those."""

Rules = Mapping[str, str] | None

GRAPH_CASES = 60  # of one check, in which the expression graph is checked too
GRAPH_MOVES = 20
LINEAR_CASES = 20  # and in which its linear programmes are


class Var:
    """A variable of a test case. A Boolean one has the values False and True."""

    def __init__(self, values: Iterable[int]) -> None:
        self.values = sorted(set(values))
        self.is_bool = all(isinstance(value, bool) for value in self.values)

    def __repr__(self) -> str:
        return f"Var({self.values})"


class Draw(random.Random):
    """Draws variables with holes, and now and then a constant or one that it drew before."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.drawn: list[Var] = []

    def variable(self, low: int = -3, high: int = 3, size: int = 5, fixed: float = 0.15) -> Any:
        """At most `size` values within `low..high`; a constant with probability `fixed`."""
        if self.random() < fixed:
            return self.randint(low, high)
        first = self.randint(low, max(low, high - size + 1))
        values = range(first, min(high, first + size - 1) + 1)
        if self.random() < 0.3:
            return self._new(Var(self.choices(range(low, high + 1), k=size)), low, high)
        return self._new(Var(values), low, high)

    def variables(self, count: int, *bounds: int, **how: Any) -> list[Any]:
        return [self.variable(*bounds, **how) for _ in range(count)]

    def boolean(self, fixed: float = 0.15) -> Any:
        return self.random() < 0.5 if self.random() < fixed else self._new(Var([False, True]), 0, 1)

    def booleans(self, count: int, fixed: float = 0.15) -> list[Any]:
        return [self.boolean(fixed) for _ in range(count)]

    def integers(self, count: int, low: int = -3, high: int = 3) -> list[int]:
        return [self.randint(low, high) for _ in range(count)]

    def _new(self, fresh: Var, low: int, high: int) -> Var:
        alike = [
            old
            for old in self.drawn
            if old.is_bool == fresh.is_bool and low <= old.values[0] and old.values[-1] <= high
        ]
        if alike and self.random() < 0.08:
            return self.choice(alike)
        self.drawn.append(fresh)
        return fresh


def variables_of(arguments: Arguments) -> list[Var]:
    items = (x for each in arguments for x in (each if isinstance(each, list) else [each]))
    return list(dict.fromkeys(item for item in items if isinstance(item, Var)))


def substitute(arguments: Arguments, values: Mapping[Var, Any]) -> list[Any]:
    """The arguments with each variable replaced."""
    return [
        substitute(x, values) if isinstance(x, list) else values[x] if isinstance(x, Var) else x
        for x in arguments
    ]


def flatzinc(name: str, arguments: Arguments) -> str:
    """A model of the one constraint, whose variables are printed as x0, x1 and so on."""
    names = {variable: f"x{k}" for k, variable in enumerate(variables_of(arguments))}

    def write(item: Any) -> str:
        if isinstance(item, list):
            return f"[{', '.join(map(write, item))}]"
        if isinstance(item, set | frozenset):
            return f"{{{', '.join(map(write, sorted(item)))}}}"
        if isinstance(item, Var):
            return names[item]
        return f'"{item}"' if isinstance(item, str) else str(item).lower()

    lines = [
        f"var {'bool' if x.is_bool else write(set(x.values))}: {names[x]} :: output_var;"
        for x in names
    ]
    lines.append(f"constraint {name}({', '.join(map(write, arguments))});")
    return "\n".join([*lines, "solve satisfy;\n"])


def _post(
    name: str, arguments: Arguments, rules: Rules, **settings: Any
) -> tuple[Run, list[IntVar]]:
    run = Run(flatzinc(name, arguments), Options(rules=rules or {}, **settings), Clock())
    return run, [output[0] for output in run.problem.outputs]


def _values(variable: IntVar) -> list[int]:
    return [value for low, high in variable.ranges() for value in range(low, high + 1)]


def fixpoint(
    name: str, arguments: Arguments, rules: Rules = None, **settings: Any
) -> list[Any] | None:
    """The arguments after propagation, each variable as a list of its values; None on failure."""
    run, variables = _post(name, arguments, rules, **settings)
    if not run.consistent:
        return None
    domains = zip(variables_of(arguments), map(_values, variables), strict=True)
    return substitute(arguments, dict(domains))


def _explore(store: Store, variables: list[IntVar], draw: Draw) -> set[tuple[int, ...]]:
    """Every solution, by cutting domains at random: at a bound, around a value or at a hole."""
    open_ones = [x for x in variables if not x.is_fixed()]
    open_ones = open_ones or [x for x in store.variables if not x.is_fixed()]
    if not open_ones:
        return {tuple(variable.min for variable in variables)}
    variable = draw.choice(open_ones)
    value = draw.choice(_values(variable)[:-1])
    sides = draw.choice(
        [
            [(variable.set_max, value), (variable.set_min, value + 1)],
            [(variable.fix, value), (variable.remove, value)],
        ]
    )
    found: set[tuple[int, ...]] = set()
    for narrow, bound in draw.sample(sides, 2):
        store.push()
        if narrow(bound) and store.propagate():
            found |= _explore(store, variables, draw)
        store.pop()
    return found


def walk_at_random(graph: ExpressionGraph, draw: random.Random) -> Iterator[None]:
    """Make random moves, undo half of them, and stop after each."""
    evaluator = graph.evaluator
    for _ in range(GRAPH_MOVES):
        for decision in (
            draw.choices(graph.decisions, k=draw.randint(1, 3)) if graph.decisions else []
        ):
            evaluator.assign(
                decision, decision.nearest(draw.randint(decision.low, decision.high), 1)
            )
            evaluator.propagate(draw.choice([0, graph.early, evaluator.depth]))
        if draw.random() < 0.5:
            evaluator.undo()
        else:
            graph.assign({})
        yield


def _check_graph(
    run: Run, variables: list[IntVar], expected: set[tuple[int, ...]], draw: Draw, case: str
) -> None:
    """After any moves, the expression graph has a fresh one's values, and the same solutions."""
    try:
        graph, fresh = graph_of(run.problem, False), graph_of(run.problem, False)
    except TooLarge:
        return
    if graph.foreign:
        return

    def values() -> tuple[int, ...]:
        return tuple(graph.expressions[x].value() for x in variables)

    for _ in walk_at_random(graph, draw):
        if not graph.evaluator.violated and values() not in expected:
            raise AssertionError(f"the graph wrongly accepts {values()} in {case}")
    fresh.assign({x: y.value for x, y in zip(fresh.decisions, graph.decisions, strict=True)})
    if [x.value for x in graph.nodes] != [x.value for x in fresh.nodes]:
        raise AssertionError(f"the graph is out of date at {values()} in {case}")
    for solution in sorted(expected)[:: 1 + len(expected) // GRAPH_MOVES]:
        _take(graph, run, variables, solution)
        if graph.evaluator.violated or values() != solution:
            raise AssertionError(f"the graph loses {solution} in {case}")


def _check_programmes(
    run: Run, variables: list[IntVar], solution: tuple[int, ...], is_dated: bool, case: str
) -> None:
    """With rows that hold each variable at its value from both sides, the solution is kept."""
    from pyfz.bounds.linear.checking import fault_of
    from pyfz.bounds.linear.programme import Programme
    from pyfz.bounds.linear.relaxation import Relaxation
    from pyfz.bounds.linear.translation import add_graph

    try:
        graph = graph_of(run.problem, False)
    except TooLarge:
        return
    _take(graph, run, variables, solution)
    for expression in (graph.expressions[x] for x in variables):
        total = expression.value() - expression.constant
        graph.rows.append(Row(expression.parts, total, total, -1))
    programme = Programme(run.store.spend)
    forms = add_graph(programme, graph, {x: x.ranges() for x in graph.free}, is_dated)
    if fault := fault_of(Relaxation(programme, run.store), forms, 0):
        raise AssertionError(f"the linear programme loses {solution}, as {fault}, in {case}")


def _take(
    graph: ExpressionGraph, run: Run, variables: list[IntVar], solution: tuple[int, ...]
) -> None:
    known = dict.fromkeys(range(len(run.store.variables)), 0)
    known.update({x.index: value for x, value in zip(variables, solution, strict=True)})
    graph.assign(graph.decided_by(vec[i64](list(known.values()))))


def check(
    name: str,
    arguments: Callable[[Draw], Arguments],
    meaning: Callable[..., object],
    rules: Rules = None,
    cases: int = 100,
    seed: int = 0,
    **settings: Any,
) -> None:
    """Raise AssertionError unless the predicate `name` has exactly the solutions of `meaning`.

    `arguments` draws a case, small enough to enumerate. `meaning` takes the same arguments with
    plain values for the variables. `rules` and any other `settings` are as in `Options`.
    """
    solvable = 0
    for case in range(seed, seed + cases):
        draw = Draw(case)
        drawn = arguments(draw)
        variables = variables_of(drawn)
        expected = {
            values
            for values in itertools.product(*(variable.values for variable in variables))
            if meaning(*substitute(drawn, dict(zip(variables, values, strict=True))))
        }
        run, posted = _post(name, drawn, rules, **settings)
        found = _explore(run.store, posted, draw) if run.consistent else set()
        if found != expected:
            raise AssertionError(
                f"case {case} loses {sorted(expected - found)[:3]} and wrongly accepts "
                f"{sorted(found - expected)[:3]}:\n{flatzinc(name, drawn)}"
            )
        if run.consistent and case < seed + GRAPH_CASES:
            _check_graph(run, posted, expected, draw, f"case {case}:\n{flatzinc(name, drawn)}")
        if expected and case < seed + LINEAR_CASES:
            solution, text = draw.choice(sorted(expected)), flatzinc(name, drawn)
            _check_programmes(run, posted, solution, case % 2 == 0, f"case {case}:\n{text}")
        solvable += bool(expected)
    if not solvable:
        raise AssertionError(f"none of the {cases} cases of {name} has a solution")
