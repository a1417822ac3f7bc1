"""A grid of dates that suits the model, for methods that keep an array over time."""

from math import gcd

from pyfz.structure.activities import NEVER
from pyfz.structure.reading import Structure


def natural_step(structure: Structure) -> int:
    """The common factor of the durations, lags, periods and due dates, and of the earliest starts.

    Unlike `TimeUnit`, it proves nothing: a best schedule may have to leave this grid.
    """
    objective, activities = structure.objective, structure.activities
    origin = min([int(each.start.min) for each in activities], default=0)
    numbers = [use.duration for each in activities for mode in each.modes for use in mode.uses]
    for link in structure.links + [link for pair in structure.separations for link in pair]:
        numbers += [x + y for x in link.leaving for y in link.arriving[:1]]
        numbers += [x + y for x in link.leaving[:1] for y in link.arriving]
    for each in structure.facts.soft:
        numbers += [int(date) - origin for date in list(each.soft.boundaries)[1:-1]]
    for charge in objective.charges:
        for piece in charge.pieces if charge.floor == 0 else []:
            numbers += [x + piece.sign * origin for x in piece.offsets]
    numbers += [structure.facts.declared(x.start)[0][0] - origin for x in activities if x.tasks]
    step = 0
    for number in numbers:
        step = gcd(step, number) if number > NEVER // 2 and step != 1 else step
    return max(1, step)
