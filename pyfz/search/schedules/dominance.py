"""The modes that are worth a heuristic's while."""

from pyfz.structure.leftovers import side_constraints
from pyfz.structure.reading import Structure


def useful_modes(structure: Structure) -> list[list[int]]:
    """For each activity, the positions of the modes that no other beats in every respect.

    An activity keeps them all if a side constraint or an unread cost can tell them apart.
    """
    activities = structure.activities
    if all(len(each.modes) == 1 for each in activities):
        return [[0] for _ in activities]
    respects: list[list[list[int]]] = [[] for _ in activities]  # each has a number for each mode
    for link in structure.links + [link for pair in structure.separations for link in pair]:
        respects[link.before.index].append(link.leaving)
        respects[link.after.index].append(link.arriving)
    for charge in structure.objective.charges:
        for piece in charge.pieces:
            respects[piece.activity.index].append(piece.offsets)
    for budget in structure.budgets:
        for activity, amounts in budget.amounts.items():
            respects[activity.index].append(amounts)
    watched = {x for fact in side_constraints(structure) for x in fact.variables}
    watched |= structure.objective.unread.keys()
    useful: list[list[int]] = []
    for activity in activities:
        modes, own = activity.modes, respects[activity.index]
        structure.store.spend(20 * len(modes) * len(modes))
        own += [[x.fee for x in modes], [x.release for x in modes], [-x.deadline for x in modes]]
        for _, task in activity.tasks:
            uses = [[use for use in mode.uses if use.task is task] for mode in modes]
            own.append([each[0].amount if each else 0 for each in uses])
            own.append([each[0].duration if each else 0 for each in uses])
        kept = list(range(len(modes)))
        if not any(x in watched for mode in modes for x in mode.bounds):
            for k in reversed(range(len(modes))):
                if any(m != k and all(each[m] <= each[k] for each in own) for m in kept):
                    kept.remove(k)
        useful.append(kept)
    return useful
