"""The machines of a model that keeps its tasks apart pair by pair."""

from itertools import pairwise

from pyfz.core.variable import IntVar
from pyfz.propagators.general.graph import components
from pyfz.structure.machines import Contender
from pyfz.tools.namer import Namer
from pyfz.tools.plans.seats import Machine, Seat
from pyfz.tools.plans.solved import Solved
from pyfz.tools.plans.titles import is_number, member_name
from pyfz.tools.plans.waits import length_of


def paired_machines(solved: Solved, namer: Namer) -> list[Machine]:
    """Tasks that contend with one another, directly or not, are one machine if they choose it.

    Otherwise each clique is one, since a task may then be on several, as in an open shop.
    """
    members, facts, found = solved.structure.contenders, solved.structure.facts, []
    numbers = {member: k for k, member in enumerate(members)}
    groups: dict[int, list[Contender]] = {}
    for k, number in enumerate(components([[numbers[y] for y in x.orders] for x in members])):
        groups.setdefault(number, []).append(members[k])
    for group in sorted(groups.values(), key=lambda own: numbers[own[0]]):
        is_chosen = any(x.condition[0] in solved.variables for x in group)
        is_clique = all(len(x.rivals) == len(group) - 1 for x in group)
        is_one = is_chosen or (is_clique and (len(group) > 2 or not facts.stated))
        is_one = is_one and _are_apart(solved, _seats(solved, group))
        for own in [group] if is_one else _cliques(solved, group):
            found.append((_choice(solved, namer, own), _seats(solved, own)))
    titles = [title for (title, _), _ in found]
    return [
        Machine(f"{title} ({stage})" if stage and titles.count(title) > 1 else title, seats)
        for (title, stage), seats in sorted(found, key=lambda each: _order(solved, each[0][0]))
    ]


def _seats(solved: Solved, group: list[Contender]) -> list[Seat]:
    """Only of those that are on the machine."""
    present = {x for x in group if solved.value(x.condition[0]) == x.condition[1]}
    seats: dict[IntVar, Seat] = {}
    for member in [x for x in group if x in present]:
        gaps = {x.start: length_of(solved, lag) for x, lag in member.rivals.items()}
        seats[member.start] = Seat(
            member.start, max(0, min(gaps.values())), is_sure=False, gaps=gaps
        )
    return list(seats.values())


def _are_apart(solved: Solved, seats: list[Seat]) -> bool:
    spans = sorted((solved.value(x.start), x.length) for x in seats if x.length)
    return all(start + length <= after for (start, length), (after, _) in pairwise(spans))


def _cliques(solved: Solved, group: list[Contender]) -> list[list[Contender]]:
    """Those that the solver has found. In a model with no other resource, a pair will do."""
    members = {(x.start, x.condition): x for x in group}
    keys = [[(x.start, x.condition) for x in each] for each in solved.structure.machines]
    found = [[members[x] for x in own] for own in keys if members.keys() >= set(own)]
    pairs = [[a, b] for a in group for b in a.orders if a.start.index < b.start.index]
    is_few = len(pairs) <= 2 * len(group) and not solved.structure.facts.stated
    return found or pairs * is_few


def _choice(solved: Solved, namer: Namer, members: list[Contender]) -> tuple[str, str]:
    """A machine is called by the value that puts a task on it, or by the index of its Booleans.

    Beside that stand the indices that all its tasks' choices share, such as the stage of a shop.
    """
    slots = [
        (slot, member.condition[1])
        for member in members
        for slot in namer.candidates(solved.item(member.condition[0]), [])[:1]
    ]
    if not slots:
        return "machine", ""
    (name, _), value = slots[0]
    array = solved.arrays[name]
    indices = zip(*(array.named.indices(k) for (own, k), _ in slots if own == name), strict=True)
    shared = [
        member_name(solved, index_set, own[0])
        for index_set, own in zip(array.sets, indices, strict=False)
        if len(set(own)) == 1
    ]
    if isinstance(array.values[0], bool):
        title, shared = (shared[-1] if shared else "machine"), shared[:-1]
    else:
        title = solved.shown(name, value)
        title = f"{name} = {title}" if is_number(title) else title
    return f"machine {title}" if title.isdigit() else title, ", ".join(shared)


def _order(solved: Solved, title: str) -> tuple[int, int]:
    """As the enum has them, or by number."""
    enums = [x.axes[0] for name, x in solved.glossary.named.items() if name.startswith("enum ")]
    place = next((own.index(title) for own in enums if title in own), 0)
    return place, int(digits) if (digits := title.rpartition(" ")[2]).isdigit() else 0
