"""Sets of activities of which no two can overlap."""

from pyfz.propagators.cumulative.activities import Activities


def find_cliques(activities: Activities, most: int) -> list[list[int]]:
    """The longest of the sets grown greedily from each activity, each with a clash of its own."""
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


def _grow(activities: Activities, seed: int) -> int:
    """Add the longest activity that clashes with a member, or else the longest that fits."""
    clique, candidates, clashing = 1 << seed, activities.apart(seed), activities.clashes[seed]
    while candidates:
        pool = candidates & clashing or candidates
        longest = (pool & -pool).bit_length() - 1
        clique |= 1 << longest
        candidates &= activities.apart(longest)
        clashing |= activities.clashes[longest]
    return clique
