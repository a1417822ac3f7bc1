"""Giving optional tasks and modes the bounds that hold if they are taken."""

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.alternatives import Alternative, Alternatives, Need, Option
from pyfz.propagators.scheduling.window import Window
from pyfz.propagators.throttle import Throttle
from pyfz.structure.activities import NEVER, Activity, Mode
from pyfz.structure.links import Link
from pyfz.structure.reading import Structure


def post_alternatives(structure: Structure) -> None:
    store, hard = structure.store, structure.facts.hard
    leaving: dict[Activity, list[Link]] = {}
    for link in structure.links:
        varies = NEVER // 2 < min(link.leaving) < max(link.leaving)
        if varies and link.least() > NEVER // 2 and link.after.exhaustive:
            leaving.setdefault(link.before, []).append(link)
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
        if tasks and activity.exhaustive and len(activity.modes) > 1:
            links = leaving.get(activity, [])
            options = [_option(structure, mode, k, links) for k, mode in enumerate(activity.modes)]
            found.append(Alternative(activity.start, options, [x.after.start for x in links]))
    if found:
        alternatives = Alternatives(found, Throttle(store, 8, 1))
        store.post(alternatives)
        for activity in structure.activities:
            for _, task in activity.tasks:
                if task.window is not None:
                    task.window.tell(alternatives.index)


def _option(structure: Structure, mode: Mode, position: int, links: list[Link]) -> Option:
    hard = structure.facts.hard
    needs = [
        Need(hard[use.resource].timetable.resource, use.task, use.duration, use.amount)
        for use in mode.uses
        if use.resource < len(hard)
    ]
    lags = [link.leaving[position] + min(link.arriving) for link in links]
    return Option(mode.settings, needs, lags)
