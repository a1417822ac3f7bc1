# pyfz: interpreted
"""The strategies that raise the bound by a relaxation. They begin once there is a solution."""

from pyfz.bounds.lagrangian.subgradient import Lagrangian
from pyfz.search.portfolio.linear_bound import LinearBound
from pyfz.search.portfolio.strategy import Strategy
from pyfz.search.portfolio.traits import Traits

PROMISE = 0.15


def bounders(traits: Traits) -> list[Strategy]:
    """The linear programmes wait for the Lagrangian bound, which comes near theirs far sooner."""
    lagrangian, found = LagrangianBound(traits), []
    if not lagrangian.is_over():
        found.append(Strategy("lagrangian", lagrangian.run, False, True, lagrangian.promise))
    linear = LinearBound(traits, lagrangian.is_over)
    if linear.stages:
        found.append(Strategy("linear", linear.run, False, True, linear.promise))
    return found


class LagrangianBound:
    """It is for a schedule on which more than one latest end is at stake."""

    def __init__(self, traits: Traits) -> None:
        self.traits = traits
        self.progress = traits.plan.progress
        self.applies = traits.is_project and (traits.is_priced or not traits.is_regular)
        self.relaxation: Lagrangian | None = None

    def is_over(self) -> bool:
        return not self.applies or (self.relaxation is not None and self.relaxation.is_settled())

    def promise(self) -> float:
        return PROMISE * (self.progress.solutions > 0 and not self.is_over())

    def run(self, work: int) -> None:
        plan, progress = self.traits.plan, self.progress
        until = progress.store.work + work
        while progress.solutions and not (self.is_over() or progress.is_done()):
            self.relaxation = self.relaxation or Lagrangian(plan.sure_additions() or plan.structure)
            progress.raise_lower(min(self.relaxation.improve(progress.value), progress.value))
            self.traits.priced.offer(self.relaxation.rule)
            if progress.store.work > until:
                break
