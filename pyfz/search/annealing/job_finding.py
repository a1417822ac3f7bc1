"""Which decisions are the starts of tasks, and what belongs to each."""

from typing import Final

from librt.vecs import append

from pyfz.search.annealing.jobs import Job
from pyfz.structure.graph.loads import Box, Load
from pyfz.structure.graph.nodes import Decision, Node, Sum
from pyfz.structure.widening.additions import Additions

MOST_CHOICES: Final = 24  # of one job

Seats = list[tuple[Job, Box]]


def find_jobs(additions: Additions, free: set[Decision]) -> tuple[list[Job], list[Seats]]:
    """The jobs whose starts are among the `free`, and for each resource its jobs and boxes."""
    jobs: dict[Decision, Job] = {}
    lines: list[Seats] = []
    for boxes in _resources(additions):
        lines.append([])
        for start, box in [(anchor(box.start), box) for box in boxes]:
            if isinstance(start, Decision) and start in free:
                job = jobs[start] = jobs.get(start) or Job(start)
                job.boxes, start.is_date = append(job.boxes, box), True
                lines[-1].append((job, box))
    return list(jobs.values()), [line for line in lines if len(line) > 1]


def find_choices(jobs: list[Job], arrays: list[list[Decision]], free: set[Decision]) -> None:
    """A job's are those that shape its boxes, and those at its place in arrays as long."""
    found: dict[Decision, list[Decision]] = {job.start: [] for job in jobs}
    for starts in [each for each in arrays if each and each[0] in found]:
        for others in [each for each in arrays if len(each) == len(starts)]:
            for start, other in zip(starts, others, strict=True):
                found.get(start, []).append(other)
    for job in jobs:
        nodes = [x for box in job.boxes for x in (box.start, box.duration, box.use)]
        own = found[job.start] + [x for node in nodes for x in sources(node)]
        for choice in [x for x in dict.fromkeys(own) if x in free][:MOST_CHOICES]:
            job.choices = append(job.choices, choice)


def anchor(node: Node) -> Node:
    """The widest plain term of a sum, which it moves with."""
    while isinstance(node, Sum):
        plain = [x.node for x in node.terms if x.table is None and x.weight == 1]
        if not plain and len(node.terms) == 1:
            plain = [node.terms[0].node]
        if not plain:
            break
        widths = [int(x.high - x.low) for x in plain]
        node = plain[widths.index(max(widths))]
    return node


def sources(node: Node) -> list[Decision]:
    """The decisions that a node follows from, if they are few."""
    seen, waiting = {node}, [node]
    for each in waiting:
        if len(waiting) > 4 * MOST_CHOICES:
            return []
        fresh = [x for x, _ in each.inputs() if x not in seen]
        seen.update(fresh)
        waiting += list(dict.fromkeys(fresh))
    return [x for x in waiting if isinstance(x, Decision) and x.leader is None and x.low < x.high]


def _resources(additions: Additions) -> list[list[Box]]:
    """The graph's loads, and for the starts that are on none of them, those that were read."""
    loads = [node for node in additions.graph.nodes if isinstance(node, Load) and not node.is_stock]
    known, data = {anchor(box.start) for load in loads for box in load.boxes}, additions.data
    read: list[list[Box]] = [[] for _ in data.resources]
    for start, (number, shift) in additions.starts.items():
        modes = () if start in known else data.activities[number].modes
        for k, use in {use.resource: use for mode in modes for use in mode.uses}.items():
            length, amount = Node(use.length, use.length), Node(use.amount, use.amount)
            read[k].append(Box(start, shift, length, amount))
    return [list(load.boxes) for load in loads] + read
