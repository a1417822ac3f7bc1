"""The machines of a model that orders its tasks by a circuit or a permutation."""

from pyfz.propagators.general.graph import components
from pyfz.structure.schedule import NEVER, Sequencing
from pyfz.structure.widening.sequences import Succession, find_successions
from pyfz.tools.namer import Namer
from pyfz.tools.plans.seats import Machine, Seat, Starts
from pyfz.tools.plans.solved import Solved


def sequenced_machines(solved: Solved, starts: Starts, namer: Namer) -> list[Machine]:
    """Each route of a tour is a machine, and a permutation is one."""
    found = []
    for sequence in solved.data.sequences:
        routes = _routes(solved, _seats(starts, sequence), namer)
        routes.sort(key=lambda own: min(solved.value(x.start) for x in own))
        found += [Machine("machine", own) for own in routes]
    return found


def _seats(starts: Starts, sequence: Sequencing) -> dict[int, Seat]:
    """By activity."""
    variables, seats = [starts.of_activities[k] for k in sequence.activities], {}
    for k, start, lags in zip(sequence.activities, variables, sequence.lags, strict=True):
        gaps = {x: lag for x, lag in zip(variables, lags, strict=True) if x and lag > NEVER}
        if start is not None:
            seats[k] = Seat(start, max(0, min(gaps.values(), default=0)), is_sure=False, gaps=gaps)
    return seats


def _routes(solved: Solved, seats: dict[int, Seat], namer: Namer) -> list[list[Seat]]:
    additions = solved.additions
    assert additions is not None
    members = {additions.successors.get(k) for k in seats}
    tour = next((x for x in find_successions(additions.graph) if members <= {*x.members}), None)
    if tour is None or not seats:
        return [list(seats.values())] if seats else []
    activities = [additions.starts.get(date, (-1, 0))[0] for date in tour.dates]
    nodes = {k: seats[activity] for k, activity in enumerate(activities) if activity in seats}
    nodes |= _fixed_tasks(solved, tour, nodes, namer)
    links: list[list[int]] = [[] for _ in tour.members]
    for k in nodes:
        if (successor := _successor(tour, k)) in nodes:
            links[k].append(successor)
            links[successor].append(k)
    routes: dict[int, list[Seat]] = {}
    for k, route in enumerate(components(links)):
        routes.setdefault(route, []).extend([nodes[k]] if k in nodes else [])
    return list(filter(None, routes.values()))


def _successor(tour: Succession, node: int) -> int:
    member = tour.members[node]
    return int(member.value if member.low < member.high else member.low) - tour.first


def _fixed_tasks(
    solved: Solved, tour: Succession, nodes: dict[int, Seat], namer: Namer
) -> dict[int, Seat]:
    """The solver takes a task whose start is fixed for a depot. The array of starts tells which."""
    slots = zip(nodes, namer.find([solved.item(x.start) for x in nodes.values()]), strict=True)
    shifts = {slot and (slot[0], node - slot[1]) for node, slot in slots}
    if len(shifts) > 1 or (place := shifts.pop()) is None:
        return {}
    items, found = namer.arrays[place[0]].items, {}
    for node, item in enumerate(items if len(items) < tour.size else [], place[1]):
        if node in range(tour.size) and node not in nodes and solved.has(item):
            start = solved.problem.variable(item)
            longest = max(seat.length for seat in nodes.values())  # as good a guess as any
            after = nodes.get(_successor(tour, node))
            room = solved.value(after.start) - solved.value(start) if after else longest
            found[node] = Seat(start, max(0, room), is_sure=False)
    return found
