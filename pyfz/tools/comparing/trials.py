"""One solver's run on one instance, and what runs disagree on."""

from dataclasses import dataclass, field

Number = int | float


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
    where: str = ""
    """The cluster's worker that ran it."""

    def is_proved(self) -> bool:
        return self.status in ("optimal", "unsatisfiable")

    def merit(self) -> tuple[bool, Number, bool]:
        """More is better: an answer, then its objective, then a proof."""
        value = 0 if self.objective is None else self.objective * (1 if self.maximises else -1)
        return self.status in ("optimal", "feasible", "unsatisfiable"), value, self.is_proved()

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


def contradictions(trial: Trial, trials: list[Trial]) -> list[str]:
    """Those that the trial takes part in, on either side."""
    pairs = [(trial, x) for x in trials if x.instance == trial.instance]
    found = [a.contradicts(b) for pair in pairs for a, b in (pair, pair[::-1])]
    return list(dict.fromkeys(filter(None, found)))


def by_instance(trials: list[Trial]) -> list[list[Trial]]:
    groups: dict[str, list[Trial]] = {}
    for trial in trials:
        groups.setdefault(trial.instance, []).append(trial)
    return list(groups.values())
