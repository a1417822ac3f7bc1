"""What a plugin is written with. Its code runs behind a guard that turns a fault into a message."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from pyfz.core import propagator
from pyfz.core.errors import InputError
from pyfz.flatzinc.plugins import blame
from pyfz.flatzinc.predicates import table
from pyfz.propagators.scheduling import rule as scheduling

Poster = TypeVar("Poster", bound=Callable[..., None])
RuleClass = TypeVar("RuleClass", bound=type[scheduling.Rule])


def _guarded(function: Callable[..., Any], what: str, verdict: bool = False) -> Callable[..., Any]:
    """With `verdict` the result must be a bool, lest a forgotten `return` read as a failure."""

    @wraps(function, updated=())
    def guarded(*arguments: Any) -> Any:
        try:
            result = function(*arguments)
        except InputError:
            raise
        except Exception as fault:
            raise blame(f"the plugin's {what}", fault) from fault
        if verdict and not isinstance(result, bool):
            raise InputError(f"the plugin's {what} must return True or False, not {result!r}")
        return result

    return guarded


def _guard_method(cls: type, name: str) -> None:
    setattr(cls, name, _guarded(getattr(cls, name), f"{cls.__name__}.{name}", verdict=True))


class Propagator(propagator.Propagator):
    """Define `propagate`: keep every solution, and fail once fixed variables are not one."""

    def __init_subclass__(cls) -> None:
        _guard_method(cls, "propagate")


class Rule(scheduling.Rule):
    """Define `filter` to raise earliest starts. It is run on both directions of time."""

    def __init_subclass__(cls) -> None:
        _guard_method(cls, "filter")


def predicate(name: str, signature: str) -> Callable[[Poster], Poster]:
    """Bind a function that posts propagators to a FlatZinc predicate.

    `signature` has a word for each argument: `i`, `b`, `vi`, `vb`, `set` or `string`, in brackets
    for an array. The function is given a `Context` and then the arguments.
    """

    def register(post: Poster) -> Poster:
        table.predicate(name, signature)(_guarded(post, post.__name__))
        return post

    return register


def rule(family: str, name: str) -> Callable[[RuleClass], RuleClass]:
    """Make a `Rule` one of the choices of `--cumulative` or `--disjunctive`."""
    if family not in ("cumulative", "disjunctive"):
        raise InputError(f"a rule's family is cumulative or disjunctive, not {family!r}")
    if not (name.isascii() and name.replace("-", "_").isidentifier()) or name == "auto":
        raise InputError(f"{name!r} cannot name a rule: use letters, digits and hyphens")

    def register(cls: RuleClass) -> RuleClass:
        table.FAMILIES[family].rules[name] = _guarded(cls, cls.__name__)
        return cls

    return register
