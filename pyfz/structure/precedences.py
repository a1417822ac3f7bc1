"""What the lags say about activities: paths through the other dates, measured for each mode."""

from typing import Final, final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.logic import Literal, negated
from pyfz.structure.binding import ActivityVars
from pyfz.structure.facts import Clause, Facts, Terms, add_to, least
from pyfz.structure.lags import ZERO, Lag, Lags, node_of
from pyfz.structure.schedule import NEVER, ByMode, Precedence

MOST_DETAILS: Final = 4  # extras and premises on one path
STEPS_PER_LAG: Final = 30  # over all searches, which keeps the reading near linear


@final
class Path:
    """The node that it was sought for is at least `node + gap + sum(extras)`, on the premises."""

    def __init__(self, node: int, gap: int, extras: Terms, premises: list[Literal]) -> None:
        self.node = node
        self.gap = gap
        self.extras = extras
        self.premises = premises

    def sure(self) -> int:
        """A length that it has whatever the modes."""
        return NEVER if self.premises else self.gap + least(self.extras)

    def lengths(
        self, first: ActivityVars, second: ActivityVars | None
    ) -> tuple[ByMode, ByMode] | None:
        """Its length is the sum of one part for each activity's mode. None if it never applies."""
        parts = [self.gap] * len(first.modes), [0] * (len(second.modes) if second else 1)
        for x, weight in self.extras.items():
            side = int(second is not None and not first.knows(x) and second.knows(x))
            for k, mode in enumerate((second if side and second else first).modes):
                parts[side][k] += mode.least(x, weight)
        for x, value in self.premises:
            side = int(second is not None and not first.knows(x))
            for k, mode in enumerate((second if side and second else first).modes):
                if mode.bounds.get(x) != (value, value):
                    parts[side][k] = NEVER
        applies = max(parts[0]) + max(parts[1]) > NEVER // 2
        return (tuple(parts[0]), tuple(parts[1])) if applies else None


@final
class Paths:
    """Searches backwards through the lags, as far as any of the `stops`."""

    def __init__(self, facts: Facts, lags: Lags, stops: set[IntVar], known: set[IntVar]) -> None:
        """Only premises on the `known` variables, which some mode decides, are worth following."""
        self.facts = facts
        self.lags = lags
        self.stops = stops
        self.known = known
        self.steps = 10_000 + STEPS_PER_LAG * len(lags.all)

    def into(self, goal: int) -> list[Path]:
        best: dict[object, Path] = {}
        waiting = [Path(goal, 0, {}, [])]
        for path in waiting:
            arcs = self.lags.into.get(path.node, [])
            self.steps -= len(arcs)
            self.facts.store.spend(20 * len(arcs))
            if self.steps <= 0 and path.node != goal:
                continue
            for lag in arcs:
                longer = self._extended(path, lag)
                if longer is None or longer.node == goal:
                    continue
                key: object = longer.node
                if longer.extras or longer.premises:
                    key = longer.node, frozenset(longer.extras.items()), frozenset(longer.premises)
                if key not in best or best[key].gap < longer.gap:
                    best[key] = longer
                    if self.lags.variable(longer.node) not in self.stops:
                        waiting.append(longer)
        return [path for path in best.values() if self.lags.variable(path.node) in self.stops]

    def premises_of(self, lag: Lag) -> list[Literal] | None:
        """Literals that modes decide, on which the lag holds. None if there are none such."""
        premises: list[Literal] = []
        for premise in lag.premises:
            causes = [premise] if premise[0] in self.known else self._causes(premise)
            if not causes or lag.in_order:
                return None
            premises += causes
        return premises

    def _causes(self, premise: Literal) -> list[Literal]:
        """As in `present[i] /\\ present[j] -> start[i] + d <= start[j]`."""
        for fact in self.facts.on(premise[0])[:4]:
            if isinstance(fact, Clause) and not fact.gone and premise in fact.literals:
                causes = [negated(each) for each in fact.literals if each != premise]
                if all(x in self.known for x, _ in causes):
                    return causes
        return []

    def _extended(self, path: Path, lag: Lag) -> Path | None:
        source = lag.source(path.node)
        premises = self.premises_of(lag) if lag.premises else lag.premises
        if source == ZERO or premises is None:
            return None
        extras = path.extras or lag.extras
        if path.extras and lag.extras:
            extras = dict(extras)
            for x, weight in lag.extras.items():
                add_to(extras, x, weight)
        if path.premises:
            premises = list(dict.fromkeys(path.premises + premises))
        if len(extras) + len(premises) > MOST_DETAILS:
            return None
        return Path(source, path.gap + lag.gap, extras, premises)


def read_precedences(paths: Paths, by_start: dict[IntVar, ActivityVars]) -> list[Precedence]:
    found: list[Precedence] = []
    for start, after in by_start.items():
        for path in paths.into(node_of(start)):
            before = by_start.get(paths.lags.variable(path.node))
            if before is not None and not path.node & 1:
                lengths = path.lengths(before, after)
                if lengths is not None:
                    found.append(Precedence(before.index, after.index, *lengths, path.sure()))
    return found
