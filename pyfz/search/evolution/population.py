"""A genetic algorithm. Once its population stagnates, it begins again with one twice as large."""

from math import inf
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.search.completion import REFUSED
from pyfz.search.schedules.operations import Individual
from pyfz.search.schedules.project import BREACH, Project
from pyfz.search.schedules.suggestions import Suggestions

MAX_CELLS: Final = 1_000_000  # dates held by a whole population
STAGNANT_GENERATIONS: Final = 30


class Decoder:
    """Turns an individual's priorities into a good schedule."""

    def __init__(self, project: Project, population: int) -> None:
        self.project = project
        self.operations = project.operations
        self.population = population  # the size of population that suits it, at first
        self.has_budget = False  # scores are under a budget, which each better solution cuts

    def decode(self, individual: Individual, fresh: bool) -> None:
        """Replace priorities by starts, and set the score. A `fresh` one has no modes yet."""
        raise NotImplementedError

    def crossover(self, first: Individual, second: Individual, child: Individual) -> None:
        """Fill `child` with priorities and modes drawn from two parents."""
        raise NotImplementedError


@final
class Population:
    """A child that is no worse replaces a member much like it, or else the worst member.

    A child that promises a record goes to the store, and then has the score that the store gives.
    Unless `optimising`, the population stops at the first solution.
    """

    def __init__(self, suggestions: Suggestions, decoder: Decoder, optimising: bool) -> None:
        self.suggestions = suggestions
        self.progress = suggestions.progress
        self.project: Project = decoder.project
        self.decoder = decoder
        self.optimising = optimising
        self.size = decoder.population
        self.members: list[Individual] = []
        self.child = Individual(len(decoder.operations))
        self.latest = filled(len(decoder.operations))
        self.stagnation = 0  # children since the best member last improved
        self.record = 0.0
        self.solutions: i64 = 0  # their count, when the scores were last outdated

    def run(self, work: i64) -> None:
        """Spend about so much work. The store must be at its root."""
        progress, random, store = self.progress, self.progress.random, self.progress.store
        until = store.work + work
        while store.work < until and not progress.is_done():
            if progress.solutions and not self.optimising:
                return
            members, child = self.members, self.child
            if self.decoder.has_budget and self.solutions < progress.solutions:
                self._outdate()
            fresh = len(members) < self.size
            if fresh:
                self._draw_priorities()
            else:
                first = random.randrange(len(members))
                second = (first + 1 + random.randrange(len(members) - 1)) % len(members)
                self.decoder.crossover(members[first], members[second], child)
            self.decoder.decode(child, fresh)
            if child.score < BREACH and not (
                progress.solutions and child.score >= float(progress.value)
            ):
                self._suggest()
            self._admit()

    def _outdate(self) -> None:
        """The members are still parents, but any child may replace them."""
        self.solutions, self.stagnation, self.record = self.progress.solutions, 0, inf
        for member in self.members:
            member.score = inf

    def _draw_priorities(self) -> None:
        """Late-start times with noise: urgent operations tend to come first."""
        project, keys, random = self.project, self.child.dates, self.progress.random
        project.latest_starts(self.latest, False)
        for k in range(len(project.order) - 1, -1, -1):
            operation = project.operations[project.order[k]]
            latest = self.latest[operation.index] + operation.duration
            for edge in operation.after:
                latest = min(latest, keys[edge.second.index] - max(0, edge.gap))
            keys[operation.index] = latest - 1 - random.randrange(3 * operation.duration + 1)

    def _admit(self) -> None:
        members, child = self.members, self.child
        if not members or child.score < self.record:
            self.record, self.stagnation = child.score, 0
        if len(members) < self.size:
            members.append(child)
            self.child = Individual(len(child.dates))
            return
        self.stagnation += 1
        if self.stagnation > STAGNANT_GENERATIONS * self.size:
            self.members = []
            self.size = max(self.size, min(2 * self.size, MAX_CELLS // len(child.dates)))
            return
        self.progress.store.spend(len(members))
        rival = 0
        for k in range(len(members)):
            if members[k].score > members[rival].score:
                rival = k
        if child.score <= members[rival].score:
            for k in range(len(members)):
                if self._is_like(members[k].dates):
                    rival = k
                    break
            if child.score <= members[rival].score:
                members[rival], self.child = child, members[rival]

    def _is_like(self, dates: vec[i64]) -> bool:
        """Whether four in five of the dates are the child's."""
        child = self.child.dates
        allowed: i64 = len(child) // 5
        k: i64 = 0
        while k < len(child) and allowed >= 0:
            allowed -= 1 if child[k] != dates[k] else 0
            k += 1
        self.progress.store.work += k
        return allowed >= 0

    def _suggest(self) -> None:
        child = self.child
        value = self.suggestions.submit(child)
        child.score = max(child.score, float(value)) if value != REFUSED else child.score + BREACH
