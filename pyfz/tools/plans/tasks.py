"""The tasks of a solution: each once, with its name and its dates.

The solver knows a task by a resource or an order that it is in. If some items of an array are the
starts of such tasks, the others are taken for tasks too.
"""

from dataclasses import dataclass, field

from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import Variable
from pyfz.tools.namer import Namer, Slot
from pyfz.tools.plans.seats import Seat, Starts
from pyfz.tools.plans.solved import Array, Solved
from pyfz.tools.plans.titles import numbered
from pyfz.tools.plans.waits import chained_arrays, has_precedence, least_wait, tied_to

MOST_GUESSES = 3  # at a task's name, that are listed


@dataclass
class Found:
    variable: IntVar | None
    start: int | None
    """None if it is absent."""
    slots: list[Slot]
    """There are several if the start is a constant that cannot be told from its equals."""
    seats: list[Seat] = field(default_factory=list)
    length: int | None = None
    name: str = ""


class Tasks:
    """Construction gives each seat its task, and a seat whose length is a guess the task's."""

    def __init__(
        self, solved: Solved, namer: Namer, starts: Starts, groups: list[list[Seat]]
    ) -> None:
        self.solved, self.namer = solved, namer
        self.all: list[Found] = []
        self._numbers: dict[object, int] = {}  # by slot, or whatever else tells a task
        self._durations: dict[str, list[object] | None] = {}  # by array of starts
        self._originals: dict[str, str] = {}
        doubtful = []
        for seats in groups:
            slots = namer.find([solved.item(seat.start) for seat in seats])
            for seat, slot in zip(seats, slots, strict=True):
                if slot is None:
                    doubtful.append((seat, [x[0] for x in slots if x]))
                else:
                    self._seat(seat, [slot])
        for seat, homes in doubtful:
            self._guess(seat, homes or self.homes())
        self._add_others(starts)
        self._durations.clear()
        variables = {each.variable for each in self.all}
        for task in self.all:
            task.length = self._length(task, variables)
            if task.seats and not any(seat.is_present for seat in task.seats):
                task.start = task.start if self._holds_others_up(task) else None
            for seat in task.seats:
                seat.length = seat.length if seat.is_sure else min(seat.length, task.length or 0)
        self._drop_doubtful_arrays()
        self._name()

    def homes(self) -> list[str]:
        """The arrays of their starts."""
        return list(dict.fromkeys(name for each in self.all for name, _ in each.slots))

    def in_array(self, name: str) -> dict[int, Found]:
        """By position."""
        return {x.slots[0][1]: x for x in self.all if len(x.slots) == 1 and x.slots[0][0] == name}

    def _seat(self, seat: Seat, slots: list[Slot], key: object = None) -> None:
        """The key tells the task, unless it has just one slot."""
        task = Found(seat.start, self.solved.value(seat.start), slots)
        if len(slots) == 1:
            key = self._original(slots[0])
            task = task if key == slots[0] else self._at(key)
        if key not in self._numbers:
            self._numbers[key] = len(self.all)
            self.all.append(task)
        seat.task = self._numbers[key]
        self.all[seat.task].seats.append(seat)

    def _guess(self, seat: Seat, homes: list[str]) -> None:
        """Equal starts may differ in their durations."""
        item = self.solved.item(seat.start)

        def fits(slot: Slot) -> bool:
            durations = self._durations_of(slot[0]) if seat.is_sure else None
            is_present = self.solved.arrays[slot[0]].values[slot[1]] is not None
            return is_present == seat.is_present and (
                not durations or durations[slot[1]] == seat.length
            )

        slots = list(filter(fits, self.namer.candidates(item, homes)))
        if len(slots) == 1 or seat.is_present:
            is_own = isinstance(item, Variable) and not slots
            self._seat(seat, slots, item if is_own else id(seat))

    def _at(self, slot: Slot) -> Found:
        array = self.solved.arrays[slot[0]]
        item, value = array.named.items[slot[1]], array.values[slot[1]]
        is_posted = isinstance(item, Variable) and self.solved.has(item)
        variable = self.solved.problem.variable(item) if is_posted else None
        return Found(variable, value if isinstance(value, int) else None, [slot])

    def _original(self, slot: Slot) -> Slot:
        """An array of optional starts may only repeat another, as `alternative` makes it do."""
        name, position = slot
        if name not in self._originals:
            arrays, is_optional = (
                self.solved.arrays,
                f"occurs({name})" in self.solved.glossary.named,
            )
            others = [x for x in self.namer.arrays if is_optional and x != name]
            originals = (x for x in others if _repeats(arrays[name], arrays[x]))
            self._originals[name] = next(originals, name)
        sizes = [len(self.solved.arrays[x].values) for x in (name, self._originals[name])]
        return self._originals[name], position * sizes[1] // sizes[0]

    def _holds_others_up(self, task: Found) -> bool:
        """As outsourced work does, which is on no resource and still takes its time."""
        has_date = len(task.slots) == 1 and self._at(task.slots[0]).start is not None
        return has_date and task.variable is not None and has_precedence(self.solved, task.variable)

    def _drop_doubtful_arrays(self) -> None:
        """Those on no resource, of which most have no known duration."""
        for name in self.homes():
            own = list(self.in_array(name).values())
            unknown = sum(each.length is None for each in own)
            if 2 * unknown > len(own) and not any(each.seats for each in own):
                self.all = [x for x in self.all if x.seats or x.slots[0][0] != name]

    def _add_others(self, starts: Starts) -> None:
        solved = self.solved
        copies = {x for x, master in starts.masters.items() if master is not x}
        for start in filter(None, starts.of_activities[len(solved.structure.activities) :]):
            slots = self.namer.candidates(solved.item(start), [])[:1]
            if slots and slots[0] not in self._numbers and solved.arrays[slots[0][0]].named.axes:
                self._numbers[slots[0]] = len(self.all)
                self.all.append(Found(start, solved.value(start), slots))
        taken = {slot for each in self.all for slot in each.slots}
        for name in self.homes() or chained_arrays(solved, self.namer):
            array = solved.arrays[name]
            for k, (item, value) in enumerate(zip(array.named.items, array.values, strict=True)):
                task = self._at((name, k))
                is_copy = task.variable in copies or self.namer.homes.get(item, name) != name
                if (name, k) not in taken and not is_copy and isinstance(value, int | None):
                    self.all.append(task)

    def _durations_of(self, name: str) -> list[object] | None:
        if name not in self._durations:
            tasks = self.in_array(name).items()
            sure = {k: max(own) for k, x in tasks if (own := _lengths(x, True))}
            guessed = {k: min(own) for k, x in tasks if (own := _lengths(x, False))}
            self._durations[name] = self.solved.column_like(name, sure or guessed)
        return self._durations[name]

    def _length(self, task: Found, starts: set[IntVar | None]) -> int | None:
        """As a resource has it, or the array of durations, or else as the next date waits."""
        if sure := _lengths(task, True):
            return max(sure)
        if len(task.slots) == 1 and (durations := self._durations_of(task.slots[0][0])):
            length = durations[task.slots[0][1]]
            return length if isinstance(length, int) and length >= 0 else None
        if task.seats or task.variable is None:
            return min(_lengths(task, False) or [x.length for x in task.seats], default=None)
        return least_wait(self.solved, task.variable, starts)

    def _name(self) -> None:
        names = self.namer.names(slot for each in self.all for slot in each.slots)
        found = [
            " or ".join(names[x] for x in each.slots if len(each.slots) <= MOST_GUESSES)
            or self._by_anchor(each, names)
            for each in self.all
        ]
        for task, name in zip(self.all, numbered(found), strict=True):
            task.name = name

    def _by_anchor(self, task: Found, names: dict[Slot, str]) -> str:
        """A start such as `s[j] + 2` is called so."""
        for x in [] if task.variable is None else tied_to(self.solved, task.variable):
            for name, k in self.namer.candidates(self.solved.item(x), []):
                shift = (task.start or 0) - self.solved.value(x)
                label = names.get((name, k), self.namer.arrays[name].label(k))
                return f"{label} {'+' if shift >= 0 else '-'} {abs(shift)}"
        return "task"


def _repeats(optional: Array, other: Array) -> bool:
    """Whether each of its items that is present equals the other's, at its first indices."""
    axes, step = other.named.axes, len(optional.values) // max(1, len(other.values))
    present = [(k, x) for k, x in enumerate(optional.values) if x is not None]
    is_alike = bool(axes) and axes == optional.named.axes[: len(axes)] and None not in other.values
    return is_alike and len(present) > 1 and all(other.values[k // step] == x for k, x in present)


def _lengths(task: Found, is_sure: bool) -> list[int]:
    return [seat.length for seat in task.seats if seat.is_present and seat.is_sure == is_sure]
