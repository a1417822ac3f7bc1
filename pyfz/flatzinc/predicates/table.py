"""The table from a predicate's name to its signature and the function that posts it."""

from collections.abc import Callable
from typing import Any, Final, TypeVar, final

from librt.vecs import vec

from pyfz.core.errors import InputError
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import NO_SETS, describe, has_type
from pyfz.flatzinc.plugins import load_installed
from pyfz.flatzinc.syntax import Call, Constraint, Text
from pyfz.options import Options
from pyfz.propagators.rules import Choice, Family, Throttles
from pyfz.structure.facts import Facts

Poster = TypeVar("Poster", bound=Callable[..., Any])

_BASES: Final = {"i": "int", "b": "bool", "f": "float", "set": "set", "string": "string"}


def parse_rules(family: Family, text: str) -> Choice:
    """Read a choice of rules, among which may be those of installed plugins."""
    try:
        return family.parse(text)
    except InputError:
        load_installed()
    return family.parse(text)


@final
class Context:
    """What a poster is given before its arguments."""

    def __init__(self, store: Store, options: Options) -> None:
        self.store = store
        self.options = options
        self.throttles: Throttles = {}
        self.annotations: list[object] = []  # of the constraint being posted
        self.statistics: dict[str, int | float] = {}  # of what was read and added
        self.facts = Facts(store)
        self.arrays: dict[int, tuple[list[IntVar], vec[IntVar], list[IntVar]]] = {}

    def shared(self, items: list[IntVar]) -> tuple[vec[IntVar], list[IntVar]]:
        """One copy of an array for all the constraints that name it, and its open items."""
        if id(items) not in self.arrays:
            loose = list(dict.fromkeys([x for x in items if not x.is_fixed()]))
            self.arrays[id(items)] = items, vec[IntVar](items), loose
        return self.arrays[id(items)][1:]

    def has_annotation(self, *names: str) -> bool:
        return any(isinstance(each, Call) and each.name in names for each in self.annotations)

    def choice(self, family: Family) -> Choice:
        """The rules that the constraint's annotation names, or else the family's flag."""
        name = f"pyfz_{family.name.replace('-', '_')}_rules"
        for each in self.annotations:
            if isinstance(each, Call) and each.name == name:
                text = each.arguments[0] if len(each.arguments) == 1 else None
                if not isinstance(text, Text):
                    raise InputError(f"{name} takes one string")
                return parse_rules(family, text.value)
        return parse_rules(family, self.options.rules.get(family.name, "auto"))


@final
class Parameter:
    """A word of a signature: `i`, `b`, `vi`, `vb`, `set` or `string`; in brackets, an array."""

    def __init__(self, word: str) -> None:
        self.is_array = word.startswith("[")
        word = word.strip("[]")
        self.is_variable = word.startswith("v")
        if word not in ("i", "b", "f", "vi", "vb", "vf", "set", "string"):
            raise InputError(f"a signature's words are i, b, vi, vb, set and string, not {word}")
        self.base = _BASES[word.removeprefix("v")]

    def mismatch(self, argument: object) -> str | None:
        """What the argument is, if it does not fit."""
        if not self.is_array:
            return None if has_type(argument, self.base, self.is_variable) else describe(argument)
        if not isinstance(argument, list):
            return describe(argument)
        for item in argument:
            if not has_type(item, self.base, self.is_variable):
                return f"an array with {describe(item)}"
        return None

    def __str__(self) -> str:
        return "array of " * self.is_array + "var " * self.is_variable + self.base


@final
class Predicate:
    def __init__(self, signature: str, post: Callable[..., Any]) -> None:
        self.parameters = [Parameter(word) for word in signature.split()]
        self.post = post

    def check(self, constraint: Constraint) -> None:
        name, arguments = constraint.name, constraint.arguments
        if len(arguments) != len(self.parameters):
            raise InputError(f"{name} takes {len(self.parameters)} arguments, not {len(arguments)}")
        for k, parameter in enumerate(self.parameters):
            given = parameter.mismatch(arguments[k])
            if given is not None:
                raise InputError(f"argument {k + 1} of {name} must be {parameter}, not {given}")


PREDICATES: Final[dict[str, dict[int, Predicate]]] = {}
"""By name, then by number of arguments."""

FAMILIES: Final[dict[str, Family]] = {}
"""The families of rules by name, each of which has a flag and an annotation."""

FINISHERS: Final[list[Callable[[Context], None]]] = []
"""Called once all is posted and propagated, with whatever the model as a whole implies."""


def predicate(names: str, signature: str) -> Callable[[Poster], Poster]:
    """Bind a poster to the predicates in `names`, which are separated by spaces.

    It is called with a `Context`, then an `IntVar` for each `vi` or `vb`, an int, a bool, a str,
    `Ranges` for a set, and a list for an array.
    """

    def register(post: Poster) -> Poster:
        entry = Predicate(signature, post)
        if any(each.base == "float" for each in entry.parameters):
            raise InputError("a signature cannot have floats, since they are scaled before posting")
        for name in names.split():
            PREDICATES.setdefault(name, {})[len(entry.parameters)] = entry
        return post

    return register


def look_up(constraint: Constraint) -> Predicate:
    """The predicate that a constraint calls, once its arguments are checked."""
    name, arguments = constraint.name, constraint.arguments
    if name not in PREDICATES:
        load_installed()
    forms = PREDICATES.get(name)
    if forms is None:
        hint = "was the model compiled for pyfz, or is a --plugin missing?"
        hint = NO_SETS if name.startswith("set_") else hint
        raise InputError(f"unknown constraint {name}: {hint}")
    found = forms.get(len(arguments))
    if found is None:
        counts = " or ".join([str(count) for count in sorted(forms)])
        raise InputError(f"{name} takes {counts} arguments, not {len(arguments)}")
    found.check(constraint)
    return found
