"""A population of schedules that breed, and begin again twice as many once they are all alike."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.order import repair
from pyfz.search.depth_first import complete
from pyfz.search.evolution.project import Builder, Project
from pyfz.search.plan import Plan

MAX_CELLS: Final = 1_000_000  # dates held by a whole population
BARREN_GENERATIONS: Final = 30
MAX_REFUSALS: Final = 20


@final
class Member:
    def __init__(self, dates: vec[i64], makespan: i64) -> None:
        self.dates = dates
        self.makespan = makespan


@final
class Population:
    """A child that is no worse replaces a member much like it, or else the worst member."""

    def __init__(self, plan: Plan, project: Project, builder: Builder) -> None:
        self.plan = plan
        self.progress = plan.progress
        self.project = project
        self.builder = builder
        self.size = builder.population
        self.members: list[Member] = []
        self.child = filled(len(project.starts))
        self.barren = 0  # children since the best member last improved
        self.record: i64 = 0
        self.refusals = 0  # suggestions that the store turned down, as deadlines can make it
        self.order = vec[i64](list(range(len(project.starts))))
        repair(self.order, vec[i64]([each.release for each in project.operations]), len(self.order))

    def is_useful(self) -> bool:
        wanted = self.project.has_makespan or self.progress.solutions == 0
        return wanted and self.refusals < MAX_REFUSALS

    def run(self, work: i64) -> None:
        """Spend about so much work. The store must be at its root."""
        progress, project, random, store = (
            self.progress,
            self.project,
            self.progress.random,
            self.progress.store,
        )
        until = store.work + work
        while store.work < until and not progress.is_done() and self.is_useful():
            members, before, side_work = self.members, store.work, store.side_work
            if len(members) < self.size:
                self._draw_priorities()
            else:
                father = random.randrange(len(members))
                mother = (father + 1 + random.randrange(len(members) - 1)) % len(members)
                self.builder.cross(members[father].dates, members[mother].dates, self.child)
            makespan = self.builder.build(self.child)
            if makespan + project.origin < (progress.value if project.has_makespan else i64(1)):
                self._suggest()
            self._admit(makespan)
            store.side_work = side_work + store.work - before

    def _draw_priorities(self) -> None:
        """Late-start times with noise: urgent operations tend to come first."""
        operations, child, random = self.project.operations, self.child, self.progress.random
        for k in range(len(self.order) - 1, -1, -1):
            operation = operations[self.order[k]]
            latest = -operation.tail
            for link in operation.after:
                latest = min(latest, child[link.other.index] - link.gap)
            child[operation.index] = latest - 1 - random.randrange(3 * operation.duration)

    def _admit(self, makespan: i64) -> None:
        members = self.members
        if not members or makespan < self.record:
            self.record, self.barren = makespan, 0
        if len(members) < self.size:
            members.append(Member(vec[i64](self.child), makespan))
            return
        self.barren += 1
        if self.barren > BARREN_GENERATIONS * self.size:
            self.members = []
            self.size = max(self.size, min(2 * self.size, MAX_CELLS // len(self.child)))
            return
        self.progress.store.spend(len(members))
        rival = members[0]
        for member in members:
            if member.makespan > rival.makespan:
                rival = member
        if makespan <= rival.makespan:
            for member in members:
                if self._is_like(member.dates):
                    rival = member
                    break
            if makespan <= rival.makespan:
                rival.dates, self.child, rival.makespan = self.child, rival.dates, makespan

    def _is_like(self, dates: vec[i64]) -> bool:
        """Whether four in five of the dates are the child's."""
        child = self.child
        allowed: i64 = len(child) // 5
        k: i64 = 0
        while k < len(child) and allowed >= 0:
            allowed -= 1 if child[k] != dates[k] else 0
            k += 1
        self.progress.store.work += k
        return allowed >= 0

    def _suggest(self) -> None:
        progress, store, project = self.progress, self.progress.store, self.project
        solutions = progress.solutions
        store.push()
        dates = [self.child[k] + project.first_date for k in range(len(self.child))]
        if all(x.fix(dates[k]) for k, x in enumerate(project.starts)) and store.propagate():
            complete(progress, self.plan.completed([]))
        store.pop()
        self.refusals = 0 if progress.solutions > solutions else self.refusals + 1
