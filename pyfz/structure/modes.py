"""Finding the activities and their modes by probing.

A mode may be written with `element`, implications, one-hot Booleans or option types. Instead of
reading each wording, this fixes a task's presence, use and duration in the store and looks at what
follows, while the costly propagators are muted.
"""

from typing import Final, final

from librt.random import Random

from pyfz.core.integers import Ranges, intersection
from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.binding import ActivityVars, ModeVars
from pyfz.structure.facts import Facts, Lookup, Paused, Row, Terms
from pyfz.structure.lags import Lags, node_of
from pyfz.structure.muting import Muting
from pyfz.structure.schedule import packed

MOST_MODES: Final = 64
MOST_STEPS: Final = 8 * MOST_MODES
SAMPLED_MODES: Final = 24  # of an activity that has too many
MOST_VALUES: Final = 16  # that are tried for one variable


def read_activities(
    facts: Facts, lags: Lags, tasks: list[tuple[int, Task]], others: list[IntVar], priced: Terms
) -> list[ActivityVars]:
    """One for each start of the tasks, and for each of the `others`.

    A mode notes the variables that it fixes, and the bounds that it gives the `priced` ones.
    """
    activities: list[ActivityVars] = []
    by_start: dict[IntVar, ActivityVars] = {}

    def activity_of(start: IntVar) -> ActivityVars:
        if start.is_fixed() or start not in by_start:  # tasks share a constant only by chance
            by_start[start] = ActivityVars(len(activities), start)
            activities.append(by_start[start])
        return by_start[start]

    probing = Probing(facts, lags, priced)
    try:
        for resource, task in tasks:
            if task.may_load():
                activity_of(probing.master(task)).tasks.append((resource, task))
        for start in others:
            activity_of(start)
        probing.find_modes(activities)
    finally:
        probing.close()
    return activities


@final
class Probing:
    def __init__(self, facts: Facts, lags: Lags, priced: Terms) -> None:
        self.facts = facts
        self.priced = priced
        self.store = facts.store
        self.lags = lags
        self.muting = Muting(facts.store)
        self.masters: dict[tuple[IntVar, IntVar], IntVar] = {}
        self.spans = {x.span for x in facts.all if isinstance(x, Paused)}
        self.steps = 0
        self.dates: Ranges = []  # at which the probed activity can start

    def close(self) -> None:
        self.store.pop_to(0)
        self.muting.end()

    def master(self, task: Task) -> IntVar:
        """Of the dates that equal the task's start if it is present, the one with most lags.

        MiniZinc gives an optional task a start of its own, which is 0 while it is absent.
        """
        key = task.start, task.presence
        if key not in self.masters:
            equal = [task.start]
            if not task.presence.is_fixed() and not task.start.is_fixed():
                if self._try(task.presence, 1):
                    for date in equal:
                        equal += [x for x in self._tied_to(date) if x not in equal]
                self.store.pop()
            self.masters[key] = max(equal, key=self._standing) if len(equal) > 1 else task.start
        return self.masters[key]

    def find_modes(self, activities: list[ActivityVars]) -> None:
        """Only the probed activity passes its dates on, or each probe would cross the project."""
        dates = {each.start: [each.start] for each in activities}
        for (start, _), master in self.masters.items():
            dates.get(master, []).append(start)
        owners = {x: own for own in dates.values() for x in own}
        for name in self.lags.points.named:
            for anchor in self.lags.points.resolved({name: 1}, 0)[0]:
                owners.get(anchor, []).append(name)
        self.muting.detach([x for own in dates.values() for x in own])
        for activity in activities:
            choices, self.steps = self._choices(activity), 0
            own = dates[activity.start] if choices else []
            self.muting.attach(own)
            self.dates = activity.start.ranges() if choices else []
            self._explore(activity, choices, {})
            if len(activity.modes) == MOST_MODES or self.steps > MOST_STEPS:
                self._sample(activity, choices)
            self.muting.detach(own)
            if not activity.modes:
                activity.modes = [ModeVars(activity, {})]
                activity.exact = False

    def _standing(self, date: IntVar) -> tuple[int, bool, int]:
        lags = [x for sign in (1, -1) for x in self.lags.into.get(node_of(date, sign), [])]
        sure = len([lag for lag in lags if not lag.premises])
        return sure, date in self.facts.public, len(lags)

    def _tied_to(self, date: IntVar) -> list[IntVar]:
        """The variables that a guard or an index, as they are now, makes equal to the date."""
        tied: list[IntVar] = []
        for fact in self.facts.on(date):
            if isinstance(fact, Lookup) and fact.index.is_fixed():
                pair = [fact.result, fact.items[fact.index.min - 1]]
                tied += pair if date in pair else []
            elif isinstance(fact, Row) and fact.guard is not None and fact.guard.is_fixed():
                for side in fact.sides():
                    if side.relation == EQUAL and side.bound == 0 and side.weights in _DIFFERENCES:
                        tied += side.items
        return [x for x in dict.fromkeys(tied) if not x.is_fixed()]

    def _choices(self, activity: ActivityVars) -> list[tuple[IntVar, IntVar]]:
        """The variables to try, each with the presence without which it does not matter."""
        always, tasks = self.store.constant(1), [task for _, task in activity.tasks]
        shapes = [(x, task.presence) for task in tasks for x in (task.use, task.duration)]
        for lag in self.lags.into.get(node_of(activity.start, -1), []):
            if lag.extras and not lag.premises and lag.later:
                own = [x for x, a in lag.extras.items() if a > 0 and self._is_own(x, tasks)]
                shapes += [(x, always) for x in own]
        paused = [x for x in self.facts.on(activity.start) if isinstance(x, Paused)]
        shapes += [(x.span, always) for x in paused if x.start is activity.start]
        shapes = [each for each in shapes if not each[0].is_fixed()]
        indices = [
            (fact.index, presence)
            for x, presence in shapes
            for fact in self.facts.on(x)
            if isinstance(fact, Lookup) and fact.result is x and fact.is_constant()
            if fact.index.size() <= MOST_VALUES and not self._is_date(fact.index)
        ]
        presences = [(task.presence, always) for task in tasks if not task.presence.is_fixed()]
        return list(dict.fromkeys(presences + indices + shapes))

    def _is_date(self, index: IntVar) -> bool:
        """Then the lookup's results are the modes, each with the starts that give it."""
        points = self.lags.points
        return not points.starts.isdisjoint(points.resolved({index: 1}, 0)[0])

    def _is_own(self, extra: IntVar, tasks: list[Task]) -> bool:
        """Whether a term in the lags that leave an activity is its duration, for all we know."""
        if extra in self.lags.points.shapes:
            return any(task.duration is extra for task in tasks)
        lookups = [x for x in self.facts.on(extra) if isinstance(x, Lookup) and x.result is extra]
        is_setup = any(each.index.size() > MOST_VALUES for each in lookups)  # by a successor
        return extra.size() <= MOST_VALUES and not (is_setup or extra in self.lags.points.starts)

    def _explore(
        self, activity: ActivityVars, choices: list[tuple[IntVar, IntVar]], settings: Terms
    ) -> None:
        for variable, presence in choices:
            if presence.max == 1 and not variable.is_fixed():
                break
        else:
            activity.modes.append(self._mode(activity, settings))
            return
        for value in self._values(activity, variable):
            self.steps += 1
            if len(activity.modes) == MOST_MODES or self.steps > MOST_STEPS:
                activity.exact = False
                return
            if self._try(variable, value):
                self._explore(activity, choices, {**settings, variable: value})
            self.store.pop()

    def _sample(self, activity: ActivityVars, choices: list[tuple[IntVar, IntVar]]) -> None:
        """The first modes of a long list are much alike, such as teams with the same first members.

        So list others, each from one dive that takes the variables in a random order.
        """
        if activity.exact:
            return
        random, order = Random(activity.index), list(choices)
        found: dict[frozenset[tuple[IntVar, int]], ModeVars] = {}
        for _ in range(SAMPLED_MODES):
            for k in range(1, len(order)):
                other = random.randrange(k + 1)
                order[k], order[other] = order[other], order[k]
            settings: Terms = {}
            for x, presence in sorted(order, key=lambda choice: not choice[1].is_fixed()):
                values = self._values(activity, x) if presence.max and not x.is_fixed() else []
                turn = random.randrange(len(values)) if len(values) > 2 else 0
                for value in values[turn:] + values[:turn]:
                    if self._try(x, value):
                        settings[x] = value
                        break
                    self.store.pop()
            if all(x.is_fixed() or not presence.max for x, presence in choices):
                key = frozenset([(x, int(x.min)) for x, presence in choices if presence.max])
                found.setdefault(key, self._mode(activity, settings))
            self.store.pop_to(0)
        activity.modes = list(found.values()) or activity.modes

    def _values(self, activity: ActivityVars, x: IntVar) -> list[int]:
        """Of a wide variable, its bounds and the values that implications give it."""
        if x.size() <= (MOST_MODES - 1 if x in self.spans else MOST_VALUES):
            return [v for low, high in x.ranges() for v in range(low, high + 1)]
        rows = [each for each in self.facts.on(x) if isinstance(each, Row)]
        named = {row.bound for row in rows if row.weights == [1] and row.relation != AT_MOST}
        named = {value for value in named if x.min < value < x.max}
        values = [int(x.min), *(sorted(named) if len(named) < MOST_VALUES else []), int(x.max)]
        for k in range(1, len(values)):
            self.store.push()
            if x.set_min(values[k - 1] + 1) and x.set_max(values[k] - 1) and self.store.propagate():
                activity.exact = False
            self.store.pop()
        return values

    def _mode(self, activity: ActivityVars, settings: Terms) -> ModeVars:
        mode, points = ModeVars(activity, settings), self.lags.points
        if not settings:
            return mode
        starts = activity.start.ranges()
        if starts != intersection(self.dates, [mode.window]):
            mode.starts = packed(starts)
        for x in self.store.changed_since(0):
            if (x.is_fixed() and x not in points.starts) or x in points.shapes or x in self.priced:
                mode.bounds[x] = int(x.min), int(x.max)
        return mode

    def _try(self, variable: IntVar, value: int) -> bool:
        """Begin a level of the store, which the caller must end."""
        self.store.push()
        return variable.fix(value) and self.store.propagate()


_DIFFERENCES: Final = ([1, -1], [-1, 1])
