"""Redundant resources, which sleep while they do not pay."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import QUADRATIC
from pyfz.core.variable import BOUNDS
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.propagators.throttle import Follower, Throttle


@final
class Inferred(Follower):
    """A redundant resource with its rules, all under one throttle, so that it can sleep whole."""

    def __init__(self, timetable: Timetable, rules: list[Rule], throttle: Throttle) -> None:
        super().__init__(timetable.name, timetable, QUADRATIC)
        self.timetable = timetable
        self.rules = vec[Rule](rules)
        self.throttle = throttle
        for part in [self, timetable, *rules]:
            part.store = throttle.store

    def estimate(self) -> i64:
        return 100 * len(self.variables)

    def apply(self) -> bool:
        if not self.timetable.propagate():
            return False
        for rule in self.rules:
            if not rule.apply():
                return False
        return True


@final
class Inferences(Propagator):
    """All the redundant resources, woken as one: most of them are asleep most of the time."""

    def __init__(self, resources: list[Inferred]) -> None:
        variables = list(dict.fromkeys([x for each in resources for x in each.variables]))
        super().__init__("cumulativeInferred", variables, BOUNDS, QUADRATIC)
        self.resources = vec[Inferred](resources)
        self.implied = True
        self.cost = 8

    def propagate(self) -> bool:
        for resource in self.resources:
            if not resource.propagate():
                return False
        return True
