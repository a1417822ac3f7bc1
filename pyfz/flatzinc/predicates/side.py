"""The side constraints on overload costs."""

from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.propagators.side.focus import post_focus
from pyfz.propagators.side.smooth import post_smooth


@predicate("fzn_smooth", "vi i [vi]")
def smooth(context: Context, jumps: IntVar, tolerance: int, costs: list[IntVar]) -> None:
    post_smooth(context.store, jumps, tolerance, costs)


@predicate("fzn_focus", "[vi] vi i i")
def focus(
    context: Context, costs: list[IntVar], spells: IntVar, longest: int, threshold: int
) -> None:
    post_focus(context.store, costs, spells, longest, threshold)
