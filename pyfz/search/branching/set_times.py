"""Set-times: start the earliest task now, or postpone it (Le Pape, Couronne et al. 1994)."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.trail import Reversible
from pyfz.search.branching.brancher import AT_MOST, EQUAL, Brancher, Decision
from pyfz.search.progress import Progress
from pyfz.structure.binding import ActivityVars
from pyfz.structure.facts import Terms
from pyfz.structure.schedule import Mode, ScheduleData

# What a decision is about, unless it is a start.
DEAD_END: Final = -1
MODE: Final = -2


@final
class Candidate:
    """An activity. Its modes, if search is to pick among them, come the cheapest first."""

    def __init__(self, activity: ActivityVars, modes: list[Mode], postponed_at: Reversible) -> None:
        self.activity = activity
        self.start = activity.start
        self.duration: i64 = activity.least_duration()
        self.modes = sorted(modes, key=lambda mode: (mode.fee, mode.duration))
        self.postponed_at = postponed_at  # it waits until its earliest start has passed this
        self.noise: i64 = 0

    def best_mode(self) -> Terms:
        """The settings of the mode that can end first, among the cheapest that are left."""
        best: Mode | None = None
        first_end = 0
        for mode in self.modes:
            if best is not None and mode.fee > best.fee:
                break
            if all(
                x.contains(value) for x, value in self.activity.modes[mode.number].settings.items()
            ):
                start = int(self.start.min)
                for use in mode.uses:
                    task = self.activity.tasks[use.task][1] if use.task >= 0 else None
                    if task is not None and task.window is not None and task.presence.min == 0:
                        start = max(start, int(task.window.low.value))
                if best is None or start + mode.duration < first_end:
                    best, first_end = mode, start + mode.duration
        return {} if best is None else self.activity.modes[best.number].settings


@final
class SetTimes(Brancher):
    """Takes the task with the least earliest start, then the least latest start.

    With `postpone`, the second branch sets the task aside until propagation moves it, and a task
    that could have run meanwhile ends the branch. That discards solutions: it keeps an optimum
    only on a regular schedule. Without it, the second branch is `start > est`, and loses nothing.
    """

    def __init__(
        self,
        progress: Progress,
        activities: list[ActivityVars],
        postpone: bool,
        data: ScheduleData | None,
    ) -> None:
        """Given the `data`, a task's mode is chosen just before its start."""
        super().__init__()
        self.store = progress.store
        self.random = progress.random
        self.postpone = postpone
        candidates: list[Candidate] = []
        for each in activities:
            modes = [] if data is None else list(data.activities[each.index].modes)
            candidates.append(Candidate(each, modes, self.store.reversible(-LIMIT - 1)))
        self.activities = vec[Candidate](candidates)
        self.open = progress.store.reversible(len(activities))  # those not fixed come first

    def shake(self, spread: float) -> None:
        """Blur each latest start, in the choice between tasks, by up to `spread` durations."""
        for activity in self.activities:
            activity.noise = i64(self.random.random() * spread * float(activity.duration))

    def choose(self, decision: Decision) -> bool:
        activities, count = self.activities, self.open.value
        self.store.work += count
        best: Candidate | None = None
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
        if len(best.modes) > 1:
            for variable, value in best.best_mode().items():
                if not variable.is_fixed():
                    decision.tag = MODE
                    return decision.set(self, variable, EQUAL, value)
        decision.tag = best.postponed_at.index
        return decision.set(self, best.start, AT_MOST, earliest)

    def apply(self, decision: Decision) -> bool:
        if decision.tag == DEAD_END:
            return False
        if decision.second and self.postpone and decision.tag != MODE:
            self.store.reversibles[decision.tag].set(decision.value)
            return True
        return decision.post()
