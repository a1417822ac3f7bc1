"""Finding the two-dimensional lookups that MiniZinc has written as a sum and a flat lookup."""

from typing import Any, Final

from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.predicates.table import Predicate, look_up
from pyfz.flatzinc.syntax import Constraint

Checked = list[tuple[Constraint, Predicate]]

_ELEMENTS: Final = ("array_int_element", "array_var_int_element")
LOOKUPS: Final = (*_ELEMENTS, "pyfz_element_2d")
WIDEST_INDEX: Final = 100_000


def fuse_lookups(model: Model, checked: Checked) -> tuple[Checked, list[object]]:
    """`k = n * i + j - n` and `z = a[k]` become `z = a[i, j]`, if `k` serves nothing else.

    Bounds on `k` say little of `i` and `j`, and all its values are costly to keep. Returns the
    constraints, and the indices that no longer mean anything.
    """
    indices = {_root(each.arguments[0]) for each, _ in checked if each.name in _ELEMENTS}
    if not indices:
        return checked, []
    sums: dict[object, Constraint] = {}
    for each, _ in checked:
        items = each.arguments[1] if each.name == "int_lin_eq" else None
        if isinstance(items, list) and len(items) == 3:
            sums.update({_root(x): each for x in items if _root(x) in indices and _gives(each, x)})
    if sums:
        _keep_private(model, checked, sums)
    fused: Checked = []
    gone = set(sums.values())
    for each, predicate in checked:
        if each.name in _ELEMENTS and _root(each.arguments[0]) in sums:
            lookup = _fused(each, sums[_root(each.arguments[0])])
            fused.append((lookup, look_up(lookup)))
        elif each not in gone:
            fused.append((each, predicate))
    return fused, list(sums)


def _root(item: object) -> object:
    return item.root() if isinstance(item, Variable) else None


def _gives(row: Constraint, index: Any) -> bool:
    """Whether the sum gives the index from two other variables."""
    arguments: Any = row.arguments
    weights, items, bound = arguments
    roots = [x.root() for x in items if isinstance(x, Variable)]
    if len(weights) != 3 or len(set(roots)) != 3 or abs(weights[roots.index(index.root())]) != 1:
        return False
    others = [x.domain or [] for x in roots if x is not index.root()]
    ends = [abs(end) for domain in others for each in domain for end in each]
    small = max([abs(bound), *map(abs, weights)]) < 1 << 40 and max(ends, default=0) < WIDEST_INDEX
    return bool(small and index.root().introduced and len(index.root().domain or []) == 1)


def _keep_private(model: Model, checked: Checked, sums: dict[object, Constraint]) -> None:
    """Drop the indices that are printed, searched, or in anything but their sum and lookups."""
    shown = [item for output in model.outputs for item in output.items]
    for item in shown + list(model.searched()):
        sums.pop(_root(item), None)
    seen: set[int] = set()
    for each, _ in checked:
        for argument in each.arguments[1:] if each.name in _ELEMENTS else each.arguments:
            if each.name in _ELEMENTS and id(argument) in seen:
                continue
            seen.add(id(argument) if each.name in _ELEMENTS else 0)
            for item in argument if isinstance(argument, list) else [argument]:
                if isinstance(item, Variable) and sums.get(item.root(), each) is not each:
                    del sums[item.root()]
    owners: dict[Constraint, object] = {row: index for index, row in sums.items()}
    for index, row in list(sums.items()):
        items: Any = row.arguments[1]
        if owners[row] is not index or len([x for x in items if _root(x) in sums]) > 1:
            del sums[index]


def _fused(element: Constraint, row: Constraint) -> Constraint:
    arguments: Any = row.arguments
    weights, items, bound = arguments
    index: Any = _root(element.arguments[0])
    terms = [(weights[k], x) for k, x in enumerate(items) if x.root() is not index]
    own = sum(weights) - terms[0][0] - terms[1][0]
    low, high = index.domain[0]
    return Constraint(
        element.line,
        "pyfz_element_2d",
        [[x for _, x in terms], [-own * a for a, _ in terms], own * bound, low, high]
        + element.arguments[1:],
        element.annotations,
    )
