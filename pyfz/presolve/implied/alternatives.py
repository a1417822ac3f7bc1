"""Giving optional tasks and modes the bounds that hold if they are taken."""

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.alternatives import Alternative, Alternatives, Need, OpenMode
from pyfz.propagators.scheduling.window import Window
from pyfz.propagators.throttle import Throttle
from pyfz.structure.binding import ActivityVars
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import NEVER, Precedence


def post_alternatives(structure: Structure) -> None:
    store, hard, activities = structure.store, structure.facts.hard, structure.activities
    leaving: dict[int, list[Precedence]] = {}
    for each in structure.precedences:
        varies = NEVER // 2 < min(each.leaving) < max(each.leaving)
        if varies and each.shortest() > NEVER // 2 and activities[each.after].exact:
            leaving.setdefault(each.before, []).append(each)
    found: list[Alternative] = []
    for activity in structure.activities:
        windows: dict[IntVar, Window] = {}
        tasks = [(k, task) for k, task in activity.tasks if k < len(hard)]
        tasks = [(k, task) for k, task in tasks if hard[k].timetable.automatic]
        for number, task in tasks:
            if not task.presence.is_fixed():
                if task.presence not in windows:
                    windows[task.presence] = Window(store, activity.start, task.presence)
                    store.post(windows[task.presence])
                task.window = windows[task.presence]
                task.window.tell(hard[number].timetable.index)
        if tasks and activity.exact and len(activity.modes) > 1:
            own = leaving.get(activity.index, [])
            modes = [_mode(structure, activity, k, own) for k in range(len(activity.modes))]
            found.append(
                Alternative(activity.start, modes, [activities[x.after].start for x in own])
            )
    if found:
        alternatives = Alternatives(found, Throttle(store, 8, 1))
        store.post(alternatives)
        for activity in structure.activities:
            for _, task in activity.tasks:
                if task.window is not None:
                    task.window.tell(alternatives.index)


def _mode(
    structure: Structure, activity: ActivityVars, k: int, leaving: list[Precedence]
) -> OpenMode:
    hard, mode, tasks = structure.facts.hard, activity.modes[k], activity.tasks
    needs = [
        Need(hard[use.resource].timetable.resource, tasks[use.task][1], use.length, use.amount)
        for use in mode.uses
        if use.resource < len(hard)
    ]
    lags = [each.leaving[k] + min(each.arriving) for each in leaving]
    return OpenMode(mode.settings, needs, lags)
