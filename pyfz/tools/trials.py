"""One solver's run on one instance, through the `minizinc` package, and what runs disagree on."""

import asyncio
import contextlib
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from pyfz.tools.driver import find_driver, minizinc

Number = int | float

_STATUSES = {
    "OPTIMAL_SOLUTION": "optimal",
    "SATISFIED": "feasible",
    "ALL_SOLUTIONS": "feasible",
}


@dataclass
class Trial:
    instance: str
    solver: str
    status: str = "unknown"
    objective: Number | None = None
    bound: Number | None = None
    seconds: float = 0.0
    """From start to end, compilation included."""
    nodes: int | None = None
    maximises: bool = False
    history: list[tuple[float, Number]] = field(default_factory=list)
    """When each better objective was found."""
    error: str = ""

    def contradicts(self, other: "Trial") -> str | None:
        """How this trial's claim is refuted by the other's solution, if it is."""
        if other.status not in ("optimal", "feasible"):
            return None
        if self.status == "unsatisfiable":
            return f"{self.solver} says there is no solution, but {other.solver} found one"
        if self.bound is None or other.objective is None:
            return None
        excess = other.objective - self.bound if self.maximises else self.bound - other.objective
        # Solvers that work in floats round their bounds.
        if excess > (1e-6 * max(1, abs(self.bound)) if isinstance(self.bound, float) else 0):
            return (
                f"{self.solver} says nothing is better than {self.bound}, "
                f"but {other.solver} found {other.objective}"
            )
        return None


class _Instance(minizinc.Instance):  # type: ignore[misc]
    """The package has no way to give flags such as -I to every call, so they go with the files."""

    def __init__(self, solver: Any, arguments: list[str]) -> None:
        super().__init__(solver, driver=find_driver())
        self.arguments = arguments

    @contextlib.contextmanager
    def files(self) -> Iterator[list[str]]:
        yield self.arguments


def carry_out(trial: Trial, solver: Any, arguments: list[str], milliseconds: int) -> None:
    """Fill in `trial`. `arguments` are MiniZinc's flags and files."""
    try:
        with warnings.catch_warnings(action="ignore"):
            asyncio.run(_follow(trial, _Instance(solver, arguments), milliseconds))
    except minizinc.MiniZincError as fault:
        where = fault.location
        place = f"{where.file}:{where.lines[0]}: " if where and where.file else ""
        trial.status, trial.error = "error", place + str(fault).strip()
        trial.objective = trial.bound = None


async def _follow(trial: Trial, instance: _Instance, milliseconds: int) -> None:
    trial.maximises = instance.method is minizinc.Method.MAXIMIZE
    optimises = instance.method is not minizinc.Method.SATISFY
    streams = optimises and not {"-a", "-i"}.isdisjoint(instance._solver.stdFlags)
    limit = timedelta(milliseconds=milliseconds) if milliseconds else None
    statistics: dict[str, Any] = {}
    began = time.monotonic()
    try:
        async for result in instance.solutions(time_limit=limit, intermediate_solutions=streams):
            statistics |= result.statistics
            trial.status = _STATUSES.get(result.status.name, result.status.name.lower())
            if optimises and result.solution is not None:
                trial.objective = result.objective
                trial.history.append((time.monotonic() - began, result.objective))
    except ProcessLookupError as fault:  # the package tried to stop a MiniZinc that had ended
        raise fault.__context__ or fault from None
    finally:
        trial.seconds = time.monotonic() - began
    trial.nodes = statistics.get("nodes")
    bound = statistics.get("objectiveBound")
    if trial.status == "optimal":
        trial.bound = trial.objective
    elif optimises and trial.status != "unsatisfiable" and isinstance(bound, Number):
        trial.bound = int(bound) if float(bound).is_integer() else bound
