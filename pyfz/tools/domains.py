"""`pyfz domains`: what propagation leaves before search, under each choice of rules."""

import json
from argparse import Namespace
from typing import NamedTuple

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.flags import options_from
from pyfz.flatzinc.model import Model, Variable, read_model
from pyfz.flatzinc.predicates.table import FAMILIES
from pyfz.flatzinc.run import Run
from pyfz.tools.blaming import about
from pyfz.tools.flatten import flatten
from pyfz.tools.names import Named, named_variables

Domain = list[tuple[float, float]] | None
"""Ranges of integers or of floats. None stands for no bounds."""


class Column(NamedTuple):
    head: str
    domains: list[Domain] | None
    """Item after item, or None if propagation failed."""


def domains(arguments: Namespace) -> int:
    choices = _choices(arguments)
    if arguments.json and len(choices) > 1:
        raise InputError("--json takes one choice of rules: give each rule flag once")
    settings = [options_from(Namespace(**vars(arguments) | choice)) for _, choice in choices]
    text = flatten(arguments)
    try:
        runs = [Run(text, options, Clock()) for options in settings]
    except InputError as fault:
        raise about(arguments, fault) from None
    model = read_model(text, Clock())
    if arguments.json:
        print(json.dumps(_as_json(runs[0], model)))
        return 0
    columns = [Column("as compiled", [_declared(item) for item in _items(model)])]
    for (head, _), run in zip(choices, runs, strict=True):
        left = [_left(run, item) for item in _items(model)]
        columns.append(Column(head, left if run.consistent else None))
    _print([label for named in _shown(model) for label in named.labels()], columns)
    return 0


def _choices(arguments: Namespace) -> list[tuple[str, dict[str, str]]]:
    """Each column's head and rule flags: a flag's k-th value, or its last if it has fewer."""
    keys = {family: family.replace("-", "_") for family in FAMILIES}
    given = {family: values for family, key in keys.items() if (values := vars(arguments)[key])}
    choices = []
    for k in range(max(map(len, given.values()), default=1)):
        chosen = {family: values[min(k, len(values) - 1)] for family, values in given.items()}
        head = "\n".join(x if len(chosen) == 1 else f"{family} {x}" for family, x in chosen.items())
        choices.append((head or "auto", {key: chosen.get(x, "auto") for x, key in keys.items()}))
    return choices


def _left(run: Run, item: object) -> Domain:
    """The item is of the model as compiled. A float that has no unit keeps its bounds."""
    own = run.problem.model.names[item.name] if isinstance(item, Variable) else None
    if not isinstance(own, Variable) or own.unit is None:
        return _declared(item)
    ranges = run.problem.variable(own).ranges()
    if own not in run.stage.floats:
        return list(ranges)
    return [(float(low * own.unit), float(high * own.unit)) for low, high in ranges]


def _declared(item: object) -> Domain:
    if isinstance(item, int | float):
        return [(+item, +item)]
    assert isinstance(item, Variable)
    found = item.limits[0].ranges if item.limits else item.root().domain
    return None if found is None else list(found)


def _as_json(run: Run, model: Model) -> dict[str, object]:
    if not run.consistent:
        return {"status": "failed"}
    found: dict[str, object] = {}
    for named in named_variables(model):
        each = [_left(run, item) for item in named.items]
        found[named.name] = each if named.axes else each[0]
    return {"status": "ok", "domains": found}


def _shown(model: Model) -> list[Named]:
    """The outputs, and the objective if it is not one of them."""
    shown, objective = named_variables(model), model.solve.objective
    if objective is None or any(objective in named.items for named in shown):
        return shown
    return [*shown, Named("(objective)", [], [objective])]


def _items(model: Model) -> list[object]:
    return [item for named in _shown(model) for item in named.items]


def _print(labels: list[str], columns: list[Column]) -> None:
    """A domain is written out only where it differs from the one on its left."""
    from pyfz.tools.terminal import print_table

    rows = [[label] for label in labels]
    before = None
    for _, found in columns:
        for k, row in enumerate(rows):
            same = found and before and found[k] == before[k]
            row.append("" if found is None else "=" if same else _written(found[k]))
        before = found
    totals = ["values left", *(_total(column.domains) for column in columns)]
    print_table(["", *(column.head for column in columns)], [rows, [totals]])


def _written(ranges: Domain) -> str:
    if ranges is None:
        return "unbounded"
    return ", ".join(str(low) if low == high else f"{low}..{high}" for low, high in ranges)


def _total(found: list[Domain] | None) -> str:
    if found is None:
        return "failed"
    if None in found:
        return "unbounded"
    sizes = [high - low + 1 for ranges in found for low, high in ranges or []]
    return str(sum(x for x in sizes if isinstance(x, int)))  # the floats follow from the integers
