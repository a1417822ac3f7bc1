"""Leaving out the modes that are not worth a heuristic's while."""

from typing import Final

from pyfz.core.store import Store
from pyfz.structure.schedule import Activity, ByMode, Cost, Precedence, Reservoir, ScheduleData

FAR: Final = 1 << 58
"""Beyond every date. A lag of `-FAR` does not apply."""


def clamped(value: int) -> int:
    return max(-FAR, min(value, FAR))


def fits_machine_integers(data: ScheduleData) -> bool:
    """Whether there are activities, and no schedule that is built of them can overflow."""
    length = sum([max([mode.duration for mode in each.modes]) for each in data.activities])
    length += sum([max(0, each.longest()) for each in data.all_precedences()])
    length += sum([max([0, *row]) for each in data.sequences for row in each.lags])
    length += sum([max(x.times[seat.kind]) for x in data.setups for seat in x.seats])
    reach = max([x.deadline for y in data.activities for x in (y.loosest, *y.modes)], default=FAR)
    return 1024 * length + 16 * (reach + abs(data.origin)) < FAR


def without_dominated_modes(data: ScheduleData, store: Store) -> ScheduleData:
    """Drop each mode that another beats in every respect, and cut the lags off at `FAR`."""
    respects: list[list[ByMode]] = [[] for _ in data.activities]
    for each in data.all_precedences():
        respects[each.before].append(each.leaving)
        respects[each.after].append(each.arriving)
    for piece in [piece for cost in data.costs for piece in cost.pieces]:
        respects[piece.activity].append(piece.offsets)
    for change in [change for each in data.reservoirs for change in each.changes]:
        respects[change.activity] += [change.offsets, tuple([-x for x in change.offsets])]
    kept = [_undominated(x, respects[k], store) for k, x in enumerate(data.activities)]

    def of(numbers: ByMode, activity: int) -> ByMode:
        return tuple([clamped(numbers[m]) for m in kept[activity]])

    def between(x: Precedence) -> Precedence:
        return x._replace(leaving=of(x.leaving, x.before), arriving=of(x.arriving, x.after))

    def cut(cost: Cost) -> Cost:
        pieces = [x._replace(offsets=of(x.offsets, x.activity)) for x in cost.pieces]
        return cost._replace(floor=clamped(cost.floor), pieces=tuple(pieces))

    def kept_of(reservoir: Reservoir) -> Reservoir:
        changes = [x._replace(offsets=of(x.offsets, x.activity)) for x in reservoir.changes]
        return reservoir._replace(changes=tuple(changes))

    modes = [tuple([x.modes[m] for m in kept[k]]) for k, x in enumerate(data.activities)]
    return data._replace(
        activities=tuple([x._replace(modes=modes[k]) for k, x in enumerate(data.activities)]),
        precedences=tuple([between(each) for each in data.precedences]),
        disjunctions=tuple([(between(one), between(other)) for one, other in data.disjunctions]),
        costs=tuple([cut(each) for each in data.costs]),
        reservoirs=tuple([kept_of(each) for each in data.reservoirs]),
    )


def _undominated(activity: Activity, respects: list[ByMode], store: Store) -> list[int]:
    modes, kept = activity.modes, list(range(len(activity.modes)))
    if len(modes) == 1 or activity.entangled or any(mode.starts for mode in modes):
        return kept
    store.spend(20 * len(modes) * len(modes))
    tasks = sorted({use.task for mode in modes for use in mode.uses})
    demands: list[list[int]] = []  # for each mode; less is better in each place
    for k, mode in enumerate(modes):
        own = [mode.fee, mode.release, -mode.deadline, *mode.consumption]
        uses = {use.task: [use.amount, use.length] for use in mode.uses}
        own += [x for task in tasks for x in uses.get(task, [0, 0])]
        demands.append(own + [each[k] for each in respects])
    for k in reversed(range(len(modes))):
        own = demands[k]
        if any(m != k and all(x <= own[i] for i, x in enumerate(demands[m])) for m in kept):
            kept.remove(k)
    return kept
