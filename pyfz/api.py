"""Solving FlatZinc in this process."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pyfz.cluster.hiring import hire
from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted
from pyfz.flatzinc.model import Output
from pyfz.flatzinc.output import Statistic, nested
from pyfz.flatzinc.run import Run, Status
from pyfz.flatzinc.source import read_flatzinc
from pyfz.options import Options

Solution = dict[str, Any]
"""Each output of the model by name: a number, a bool, or a list nested once for each dimension."""


@dataclass(frozen=True)
class Result:
    status: Status
    solutions: list[Solution]
    """In the order found. When optimising, only the best unless the options ask for more."""
    objective: int | float | None
    """Of several goals, it is the first."""
    bound: int | float | None
    """No solution has a better objective than this."""
    statistics: dict[str, Statistic]
    goals: Sequence[int | float] = ()
    """The best solution's value for each goal of a `goal_hierarchy`, or else just its objective."""

    @property
    def solution(self) -> Solution | None:
        """The last solution, which is the best."""
        return self.solutions[-1] if self.solutions else None


def solve(
    flatzinc: str,
    options: Options | None = None,
    on_solution: Callable[[Solution], object] | None = None,
) -> Result:
    """Solve FlatZinc text. `on_solution` hears of each solution, or each better one, at once.

    Raises `InputError` if the model, an option or a plugin is at fault.
    """
    options = options or Options()
    try:
        run = Run(flatzinc, options, Clock(options.time_limit))
    except Interrupted as stop:
        return Result(Status.UNKNOWN, [], None, None, stop.statistics or {})
    solutions: list[Solution] = []

    def keep() -> None:
        values = run.values()
        if not run.reports_each():
            solutions.clear()
        solutions.append({x.name: _shaped(x, values[x.name]) for x in run.problem.model.outputs})
        if on_solution is not None:
            on_solution(solutions[-1])

    status = run.search(keep, hire=hire)
    return Result(status, solutions, run.objective(), run.bound(), run.statistics(), run.goals())


def solve_file(
    path: str | os.PathLike[str],
    options: Options | None = None,
    on_solution: Callable[[Solution], object] | None = None,
) -> Result:
    """As `solve`, on a FlatZinc file."""
    try:
        return solve(read_flatzinc(os.fspath(path)), options, on_solution)
    except InputError as fault:
        raise InputError(f"{path}: {fault}") from fault.__cause__


def _shaped(output: Output, values: Sequence[float]) -> object:
    items = [bool(value) if output.is_bool else value for value in values]
    sizes = [max(0, high - low + 1) for low, high in output.shape or []]
    return nested(items, sizes) if items else []
