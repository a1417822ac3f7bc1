"""The counters of a search, under the names that `-s` prints."""

from pyfz.search.progress import Progress


def count(progress: Progress) -> dict[str, int]:
    """The standard counters, then those of each strategy and of each kind of propagator."""
    if progress.worker_counts:
        return {**merged(list(progress.worker_counts.values())), "subproblems": len(progress.parts)}
    totals: dict[str, list[int]] = {}
    for propagator in progress.store.propagators:
        total = totals.setdefault(propagator.name, [0, 0, 0])
        total[0] += int(propagator.calls)
        total[1] += int(propagator.prunings)
        total[2] += int(propagator.failures)
    counts: dict[str, int] = {
        "nodes": progress.store.nodes,
        "failures": progress.failures,
        "restarts": progress.restarts,
        "nogoods": progress.nogoods,
        "peakDepth": progress.peak_depth,
        "propagations": sum([total[0] for total in totals.values()]),
    }
    for name, total in progress.totals.items():
        title = f"strategy{name[0].upper()}{name[1:]}"
        counts[title + "Work"], counts[title + "Improvements"] = total[0], total[1]
    for name, total in totals.items():
        for k, what in enumerate(("Calls", "Prunings", "Failures")):
            counts[name + what] = total[k]
    return counts


def merged(workers: list[dict[str, int]]) -> dict[str, int]:
    names = dict.fromkeys([name for each in workers for name in each])
    sums = {name: sum([each.get(name, 0) for each in workers]) for name in names}
    return {**sums, "peakDepth": max([each["peakDepth"] for each in workers])}
