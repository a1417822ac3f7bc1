"""The rules by name, and which of them each kind of packing takes."""

from typing import Final

from pyfz.propagators.packing.bound import MartelloToth
from pyfz.propagators.packing.cardinality import BinCardinality
from pyfz.propagators.packing.groups import GroupCardinality
from pyfz.propagators.packing.knapsack import Knapsack
from pyfz.propagators.packing.profit import ProfitBound
from pyfz.propagators.packing.subset_sum import SubsetSum
from pyfz.propagators.packing.suffix import Suffix
from pyfz.propagators.rules import Choice, Family, Reward, Throttles

PACKING: Final = Family(
    "packing",
    "loads",
    {
        "cardinality": BinCardinality,
        "subset-sum": SubsetSum,
        "bound": MartelloToth,
        "suffix": Suffix,
    },
    auto={
        "cardinality": Reward(16, 2),
        "subset-sum": Reward(16, 2),
        "bound": Reward(16, 0),
        "suffix": Reward(16, 2),
    },
    others=("aggregate",),
)

_COUNTED: Final = Family("packing", "loads", {"cardinality": BinCardinality}, {"cardinality": None})
_GROUPED: Final = Family("packing", "loads", {"cardinality": GroupCardinality}, _COUNTED.auto)
_PROFITABLE: Final = Family("packing", "loads", {"bound": ProfitBound}, {"bound": None})
_WEIGHTED: Final = Family("packing", "loads", {"subset-sum": SubsetSum}, PACKING.auto)


def allows(choice: Choice, rule: str) -> bool:
    return choice is None or rule in choice


def post_knapsack(knapsack: Knapsack, throttles: Throttles) -> None:
    """Post a knapsack with those of its chosen rules that apply to it."""
    store = knapsack.store
    store.post(knapsack)
    counted, profits = len(knapsack.counts) > 0, knapsack.profits
    for family, applies in (
        (_COUNTED, counted),
        (_GROUPED, counted and any(knapsack.groups)),
        (_PROFITABLE, profits is not None),
        (_WEIGHTED, True),
    ):
        followers = family.post(store, knapsack, knapsack.choice, throttles) if applies else []
        knapsack.followers += followers
        if family is _PROFITABLE and profits is not None:
            profits.followers += followers
