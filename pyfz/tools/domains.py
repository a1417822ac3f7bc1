"""`pyfz domains`: what propagation leaves before search, under each choice of rules."""

import json
from argparse import Namespace
from typing import NamedTuple

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.core.integers import Ranges
from pyfz.flags import options_from
from pyfz.flatzinc.model import Model, Variable, read_model
from pyfz.flatzinc.predicates.table import FAMILIES
from pyfz.flatzinc.run import Run
from pyfz.tools.flatten import flatten
from pyfz.tools.names import Named, named_variables
from pyfz.tools.solving import about


class Column(NamedTuple):
    head: str
    domains: list[Ranges | None] | None
    """Item after item, None standing for no bounds; or None if propagation failed."""


def domains(arguments: Namespace) -> int:
    choices = _choices(arguments)
    if arguments.json and len(choices) > 1:
        raise InputError("--json takes one choice of rules: give each rule flag once")
    settings = [options_from(Namespace(**vars(arguments) | choice)) for _, choice in choices]
    text = flatten(arguments)
    try:
        runs = [Run(text, options, Clock()) for options in settings]
    except InputError as fault:
        raise about(arguments.model, fault) from None
    if arguments.json:
        print(json.dumps(_as_json(runs[0])))
        return 0
    model = read_model(text, Clock())
    columns = [Column("as compiled", [_declared(item) for item in _items(model)])]
    for (head, _), run in zip(choices, runs, strict=True):
        left: list[Ranges | None] = [_left(run, item) for item in _items(run.problem.model)]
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


def _left(run: Run, item: object) -> Ranges:
    return run.problem.variable(item).ranges()


def _declared(item: object) -> Ranges | None:
    if isinstance(item, int):
        return [(int(item), int(item))]
    assert isinstance(item, Variable)
    return item.root().domain


def _as_json(run: Run) -> dict[str, object]:
    if not run.consistent:
        return {"status": "failed"}
    found: dict[str, object] = {}
    for named in named_variables(run.problem.model):
        each = [_left(run, item) for item in named.items]
        found[named.name] = each[0] if named.indices == [""] else each
    return {"status": "ok", "domains": found}


def _shown(model: Model) -> list[Named]:
    """The outputs, and the objective if it is not one of them."""
    shown, objective = named_variables(model), model.solve.objective
    if objective is None or any(objective in named.items for named in shown):
        return shown
    return [*shown, Named("(objective)", [""], [objective])]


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


def _written(ranges: Ranges | None) -> str:
    if ranges is None:
        return "unbounded"
    return ", ".join(str(low) if low == high else f"{low}..{high}" for low, high in ranges)


def _total(found: list[Ranges | None] | None) -> str:
    if found is None:
        return "failed"
    if None in found:
        return "unbounded"
    return str(sum(high - low + 1 for ranges in found for low, high in ranges or []))
