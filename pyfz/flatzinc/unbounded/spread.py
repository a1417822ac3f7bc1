# pyfz: interpreted
"""How far apart the dates of a schedule ever need to be.

Suppose that the unbounded variables are only compared: with each other, or with bounded terms, and
never with a difference of more than `G`. Sort the values of a solution, with 0 among them, and
shrink each gap that is wider than `G` to `G + 1`. No comparison changes, so that is a solution too,
and its `n` values lie within `n * (G + 1)` of 0.
"""

import re
from collections.abc import Collection
from typing import Any

from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.syntax import Constraint, IntSet
from pyfz.flatzinc.unbounded.findings import Bounds

_DATES = {
    **dict.fromkeys(("int_eq", "int_ne", "int_le", "int_lt"), (0, 1)),
    **dict.fromkeys(("int_max", "int_min"), (0, 1, 2)),
    **dict.fromkeys(("array_int_maximum", "array_int_minimum"), (0, 1)),
    **dict.fromkeys(("set_in", "fzn_all_different_int", "pyfz_named"), (0, 2)),
    **dict.fromkeys(("fzn_disjunctive", "fzn_disjunctive_strict", "pyfz_disjunctive_opt"), (0,)),
    **dict.fromkeys(("fzn_cumulative", "pyfz_cumulative_opt"), (0, 3, 4)),
    **dict.fromkeys(("fzn_soft_cumulative_area", "pyfz_soft_cumulative_area"), (0,)),
    **dict.fromkeys(("fzn_lex_less_int", "fzn_lex_lesseq_int", "pyfz_diffn"), (0, 1)),
    **dict.fromkeys(("fzn_global_cardinality", "fzn_global_cardinality_low_up"), (0,)),
    **dict.fromkeys(("fzn_nvalue", "pyfz_value_precede_chain"), (1,)),
    "fzn_count_eq": (0, 1),
    "array_var_int_element": (1, 2),
}
"""By predicate, the arguments that are only compared."""


def widest_gap(constraint: Constraint, unbounded: Collection[Variable], of: Bounds) -> int | None:
    """The constraint's `G`, or None if it does more with an unbounded variable than compare it."""

    def is_open(item: object) -> bool:
        return isinstance(item, Variable) and item.root() in unbounded

    def size(item: Any) -> int:
        if isinstance(item, IntSet):
            return max((abs(end) for each in item.ranges for end in each), default=0)
        return max(map(abs, of(item))) if isinstance(item, Variable | int) else 0

    name = re.sub("_(reif|imp)$", "", constraint.name)
    arguments: list[Any] = constraint.arguments
    if name == "int_plus":
        name, arguments = "int_lin_eq", [[1, 1, -1], arguments[:3], 0]
    if name.startswith("int_lin_"):
        terms: list[tuple[int, object]] = list(zip(*arguments[:2], strict=False))
        compared = [a for a, x in terms if is_open(x)]
        if len(compared) > 2 or (len(compared) == 2 and sum(compared) != 0):
            return None
        return 1 + size(arguments[2]) + sum(abs(a) * size(x) for a, x in terms if not is_open(x))
    gap = 1
    for k, argument in enumerate(arguments):
        members = argument if isinstance(argument, list) else [argument]
        if k not in _DATES.get(name, ()) and any(map(is_open, members)):
            return None
        sizes = [size(item) for item in members if not is_open(item)]
        gap += max(sizes, default=0) if k == 0 else sum(sizes)
    return gap
