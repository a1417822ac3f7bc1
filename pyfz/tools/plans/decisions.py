"""The model's variables as values, and as tables."""

import itertools

from pyfz.flatzinc.output import nested
from pyfz.tools.models.compilation import DECISION, PARAMETER
from pyfz.tools.names import Named
from pyfz.tools.plans.plan import Table
from pyfz.tools.plans.solved import Array, Solved
from pyfz.tools.plans.tasks import Tasks
from pyfz.tools.plans.titles import is_number


def variables_of(solved: Solved) -> dict[str, Array]:
    """A set is then one value: the list of its members."""
    arrays = {name: x for name, x in solved.arrays.items() if x.role != PARAMETER}
    return {name: _with_sets(x) if x.is_set else x for name, x in arrays.items()}


def task_decisions(arrays: dict[str, Array], tasks: Tasks) -> dict[str, dict[str, object]]:
    """By task, the decisions that have the same index sets as its start."""
    found: dict[str, dict[str, object]] = {}
    for name, home in _beside_starts(arrays, tasks).items():
        for k, task in tasks.in_array(home).items():
            found.setdefault(task.name, {})[name] = arrays[name].values[k]
    return found


def tables_of(arrays: dict[str, Array], tasks: Tasks) -> list[Table]:
    """All but the starts. Lists over one set share a table, and so do the single values."""
    shown = {*_beside_starts(arrays, tasks)}
    shown |= {x for x in tasks.homes() if len(tasks.in_array(x)) == len(arrays[x].values)}
    groups: dict[object, list[Array]] = {}
    for name, array in arrays.items():
        if name not in shown and array.values:
            axes = tuple(map(tuple, array.named.axes))
            key = name if len(axes) > 1 else (axes, *array.sets, bool(axes) and array.role)
            groups.setdefault(key, []).append(array)
    return sorted(map(_table, groups.values()), key=lambda table: not table.is_decided)


def _with_sets(array: Array) -> Array:
    *axes, labels = array.named.axes
    members = [int(x) if is_number(x) else x for x in labels]
    count = len(list(itertools.product(*axes)))
    rows = nested(array.values, [count, len(members)])
    values: list[object] = [list(itertools.compress(members, row)) for row in rows]
    return array._replace(named=Named(array.named.name, axes, values), values=values)


def _beside_starts(arrays: dict[str, Array], tasks: Tasks) -> dict[str, str]:
    """Each list of decisions that has one for each task of just one array, and that array."""
    homes = [x for x in tasks.homes() if len(tasks.in_array(x)) == len(arrays[x].values)]
    homes = [x for x in homes if sum(arrays[x].sets == arrays[y].sets for y in homes) == 1]
    return {
        name: home
        for home in homes
        for name, array in arrays.items()
        if name not in tasks.homes() and array.role == DECISION and any(array.sets)
        if (array.sets, array.named.axes) == (arrays[home].sets, arrays[home].named.axes)
    }


def _table(group: list[Array]) -> Table:
    names, (named, values, role, sets, _) = [each.named.name for each in group], group[0]
    sets = [x if x.isidentifier() and x not in ("int", "_") else "" for x in sets]
    if not named.axes:
        return Table("Single values", ["name", "value"], [[x.named.name, *x.values] for x in group])
    if len(named.axes) == 1:
        rows = [list(row) for row in zip(named.axes[0], *(x.values for x in group), strict=True)]
        return Table(", ".join(names), [sets[0], *names], rows, role == DECISION)
    labels = [", ".join(each) for each in itertools.product(*named.axes[:-1])]
    cells = nested(values, [len(labels), len(named.axes[-1])])
    rows = [[x, *own] for x, own in zip(labels, cells, strict=True) if len(sets) < 3 or any(own)]
    corner = " \\ ".join(filter(None, [", ".join(filter(None, sets[:-1])), sets[-1]]))
    title = names[0] + (" (rows of nothing are left out)" if len(rows) < len(labels) else "")
    return Table(title, [corner, *named.axes[-1]], rows, role == DECISION, True)
