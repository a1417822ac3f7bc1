"""The steps in which the graph's dates move. In minutes, few moves would land where a task ends."""

from math import gcd

from pyfz.core.variable import IntVar
from pyfz.presolve.unit import TimeUnit
from pyfz.structure.freezing import freeze
from pyfz.structure.reading import Structure


def grains_of(structure: Structure) -> tuple[dict[IntVar, int], bool]:
    """The time unit, if one is proved. Else the step that suits a schedule which is read in full.

    That step may lose the best solution. The flag says that this cannot happen.
    """
    time = TimeUnit(structure)
    if time.unit > 1:
        return dict.fromkeys(time.multiples, time.unit), True
    if gcd(*structure.durations().values()) < 2:
        return {}, True
    data = freeze(structure)
    if data.unread or data.step == 1:
        return {}, True
    names = [x for x, point in structure.points.named.items() if not (point.offset or point.extras)]
    return dict.fromkeys([each.start for each in structure.activities] + names, data.step), False
