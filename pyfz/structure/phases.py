"""Tasks that are phases of one: each follows the last at an exact distance."""

from pyfz.propagators.general.graph import components
from pyfz.structure.schedule import Precedence


def find_phases(precedences: list[Precedence], size: int) -> tuple[tuple[int, ...], ...]:
    """The groups of activities that opposite precedences tie together, whatever their modes."""
    backwards = {(x.after, x.before): x for x in precedences if x.longest() <= 0}
    ties: list[list[int]] = [[] for _ in range(size)]
    for forth in precedences if backwards else []:
        back = backwards.get((forth.before, forth.after))
        if back is not None:
            firsts = {lag + back.arriving[k] for k, lag in enumerate(forth.leaving)}
            seconds = {-lag - back.leaving[k] for k, lag in enumerate(forth.arriving)}
            if len(firsts | seconds) == 1:
                ties[forth.before].append(forth.after)
                ties[forth.after].append(forth.before)
    groups: dict[int, list[int]] = {}
    for activity, group in enumerate(components(ties)):
        groups.setdefault(group, []).append(activity)
    return tuple([tuple(each) for each in groups.values() if len(each) > 1])
