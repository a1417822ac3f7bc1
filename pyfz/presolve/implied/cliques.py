"""Sets of activities of which no two can overlap."""

from pyfz.structure.overlaps import Overlaps


def find_cliques(activities: Overlaps, most: int) -> list[list[int]]:
    """Grow a set from each activity, and keep the longest of them.

    A set is kept only if enough of its pairs clash on a resource and are in no set kept before.
    Say A and B are too much for the crane, B and C for the crew, and A precedes C. No resource
    holds all three, yet they take their summed durations: that is a machine.
    """
    durations = activities.durations
    grown = {_grow(activities, seed) for seed, others in enumerate(activities.clashes) if others}
    cliques = [(mask, activities.members(mask)) for mask in sorted(grown)]
    cliques.sort(key=lambda clique: -sum([durations[i] for i in clique[1]]))
    covered = list(activities.ordered)
    chosen: list[list[int]] = []
    for mask, members in cliques:
        fresh = sum([(mask & activities.clashes[i] & ~covered[i]).bit_count() for i in members])
        if len(chosen) < most and len(members) > 2 and fresh >= len(members):
            chosen.append(members)
            for i in members:
                covered[i] |= mask
    return chosen


def _grow(activities: Overlaps, seed: int) -> int:
    """Add the longest activity that clashes with a member, or else the longest that fits."""
    clique, candidates, clashing = 1 << seed, activities.apart(seed), activities.clashes[seed]
    while candidates:
        pool = candidates & clashing or candidates
        longest = (pool & -pool).bit_length() - 1
        clique |= 1 << longest
        candidates &= activities.apart(longest)
        clashing |= activities.clashes[longest]
    return clique
