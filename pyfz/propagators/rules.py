"""The optional rules of each family of constraints, by name, and how a choice of them is posted."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pyfz.core.errors import InputError
from pyfz.core.queue import LAST
from pyfz.core.store import Store
from pyfz.propagators.throttle import Follower, Throttle

Choice = list[str] | None
"""Exactly these rules, or None for `auto`."""

Throttles = dict[str, Throttle]
"""One model's accounts, by the name of the rule's statistics."""


class Reward(NamedTuple):
    """What a rule's account earns under `auto`, in average nodes."""

    failure: float
    pruning: float


class Family:
    """A family's rules. Each, in order of cost, is built from the rule that is always on."""

    def __init__(
        self,
        name: str,
        always: str,
        rules: dict[str, Callable[[Any], Follower]],
        auto: dict[str, Reward | None],
        others: tuple[str, ...] = (),
    ) -> None:
        """`auto` maps the rules it uses to their rewards, or to None if they always run.

        `others` are valid names that the family's own code acts on.
        """
        self.name = name
        self.always = always
        self.rules = rules
        self.auto = auto
        self.others = others

    def names(self) -> list[str]:
        return [self.always, *self.rules, *self.others]

    def parse(self, text: str) -> Choice:
        """Read the value of a flag or annotation: `auto`, or names separated by commas."""
        chosen = [name.strip() for name in text.split(",")]
        if chosen == ["auto"]:
            return None
        for name in chosen:
            if name not in self.names():
                raise InputError(
                    f"unknown {self.name} rule '{name}': give auto, or a comma-separated list of "
                    + ", ".join(self.names())
                )
        return chosen

    def post(
        self, store: Store, leader: object, choice: Choice, throttles: Throttles
    ) -> list[Follower]:
        """Post the chosen rules. The caller hands them to `leader`, which requests them."""
        followers: list[Follower] = []
        for name, build in self.rules.items():
            if name not in (self.auto if choice is None else choice):
                continue
            follower = build(leader)
            follower.name = statistic_name(self.name, name)
            if followers:  # each waits for the fixpoint of those before it
                follower.priority = min(max(follower.priority, followers[-1].priority + 1), LAST)
            reward = self.auto[name] if choice is None else None
            if reward is not None:
                fresh = Throttle(store, reward.failure, reward.pruning)
                follower.throttle = throttles.setdefault(follower.name, fresh)
            store.post(follower)
            followers.append(follower)
        return followers


def statistic_name(family: str, rule: str) -> str:
    """`cumulativeEdgeFinding`. MiniZinc's Python package reads names with "time" as seconds."""
    words = f"{family}-{rule}".replace("timetable", "tt").split("-")
    return words[0] + "".join([word.capitalize() for word in words[1:]])
