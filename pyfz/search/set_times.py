"""Set-times: start the earliest task now, or postpone it (Le Pape, Couronne et al. 1994)."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.trail import Reversible
from pyfz.core.variable import IntVar
from pyfz.search.brancher import AT_MOST, Brancher, Decision
from pyfz.search.progress import Progress

DEAD_END: Final = -1


@final
class Activity:
    def __init__(self, start: IntVar, duration: i64, postponed_at: Reversible) -> None:
        self.start = start
        self.duration = duration
        self.postponed_at = postponed_at  # it waits until its earliest start has passed this
        self.noise: i64 = 0


@final
class SetTimes(Brancher):
    """Takes the task with the least earliest start, then the least latest start.

    With `postpone`, the second branch sets the task aside until propagation moves it, and a task
    that could have run meanwhile ends the branch. That discards solutions: it keeps an optimum
    only on a regular schedule. Without it, the second branch is `start > est`, and loses nothing.
    """

    def __init__(self, progress: Progress, durations: dict[IntVar, int], postpone: bool) -> None:
        super().__init__()
        self.store = progress.store
        self.random = progress.random
        self.postpone = postpone
        self.activities = vec[Activity](
            [Activity(x, d, progress.store.reversible(-LIMIT - 1)) for x, d in durations.items()]
        )
        self.open = progress.store.reversible(len(durations))  # those not fixed come first

    def shake(self, spread: float) -> None:
        """Blur each latest start, in the choice between tasks, by up to `spread` durations."""
        for activity in self.activities:
            activity.noise = i64(self.random.random() * spread * float(activity.duration))

    def choose(self, decision: Decision) -> bool:
        activities, count = self.activities, self.open.value
        self.store.work += count
        best: Activity | None = None
        earliest: i64 = LIMIT + 1
        urgency: i64 = 0
        missed: i64 = LIMIT + 1  # a start from here on leaves a postponed task behind
        for k in range(count - 1, -1, -1):
            activity = activities[k]
            est, lst = activity.start.min, activity.start.max
            if est == lst:
                count -= 1
                activities[k], activities[count] = activities[count], activity
            elif est <= activity.postponed_at.value:
                missed = min(missed, min(lst, est + activity.duration))
            elif est < earliest or (est == earliest and lst + activity.noise < urgency):
                best, earliest, urgency = activity, est, lst + activity.noise
        self.open.set(count)
        if count == 0:
            return False
        if best is None or earliest >= missed:
            decision.set(self, activities[0].start, AT_MOST, 0)
            decision.tag, decision.second = DEAD_END, True
            return True
        decision.tag = best.postponed_at.index
        return decision.set(self, best.start, AT_MOST, earliest)

    def apply(self, decision: Decision) -> bool:
        if decision.tag == DEAD_END:
            return False
        if decision.second and self.postpone:
            self.store.reversibles[decision.tag].set(decision.value)
            return True
        return decision.post()
