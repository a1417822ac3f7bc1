"""The model's own names for its variables.

FlatZinc forgets index sets, enums and the variables that compilation fixed. So a model is compiled
with a second file, which hands each variable and its indices to `pyfz_named`, a constraint that
always holds.
"""

import itertools
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import Model
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.flatzinc.syntax import Text
from pyfz.structure.facts import Fact

_PREAMBLE = """include "pyfz_optional.mzn";
predicate pyfz_named(string: name, string: indices, array[int] of var int: items);
"""


class Named(NamedTuple):
    name: str
    indices: list[str]
    """One for each item, such as `2,Paint`. A scalar's is empty."""
    items: list[object]
    """Variables of the FlatZinc model, and constants."""

    def labels(self) -> list[str]:
        return [f"{self.name}[{index}]" if index else self.name for index in self.indices]


@predicate("pyfz_named", "string string [vi]")
def _keep_visible(context: Context, _name: str, _indices: str, items: list[IntVar]) -> None:
    context.facts.public.update(items)
    context.facts.state(Fact([]))


def naming_constraints(types: Mapping[str, Mapping[str, Any]], unless_fixed: set[str]) -> str:
    """MiniZinc that names the integers and Booleans among `types`, as MiniZinc lists them."""
    lines = [_PREAMBLE]
    for name, kind in types.items():
        if kind["type"] not in ("int", "bool") or kind.get("set"):
            continue
        name = name.strip("'")
        variable, dimensions = f"'{name}'", range(1, kind.get("dim", 0) + 1)
        indices, items = '""', f"[{variable}]"
        if dimensions:
            of = [f"_{k}of{len(dimensions)}" if len(dimensions) > 1 else "" for k in dimensions]
            shown = ' ++ "," ++ '.join(f"show(pyfz_{k})" for k in dimensions)
            loops = ", ".join(f"pyfz_{k} in index_set{of[k - 1]}({variable})" for k in dimensions)
            indices, items = f'join("\\n", [{shown} | {loops}])', f"array1d({variable})"
        parts = {name: items}
        if kind.get("optional"):
            parts = {name: f"pyfz_values({items})", f"occurs({name})": f"pyfz_occurs({items})"}
        wanted = f"not is_fixed({items})" if name in unless_fixed else "true"
        lines += [
            f'constraint if {wanted} then pyfz_named("{label}", {indices}, {values}) endif;'
            for label, values in parts.items()
        ]
    return "\n".join(lines) + "\n"


def unescaped(text: object) -> str:
    assert isinstance(text, Text)
    return re.sub(r"\\(.)", lambda match: {"n": "\n", "t": " "}.get(match[1], match[1]), text.value)


def named_variables(model: Model) -> list[Named]:
    """What the naming constraints say or, in plain FlatZinc, the outputs."""
    found = []
    for constraint in model.constraints:
        if constraint.name == "pyfz_named":
            name, indices, items = constraint.arguments
            assert isinstance(items, list)
            plain = unescaped(indices).replace("'", "").split("\n") if items else []
            found.append(Named(unescaped(name), plain, items))
    for output in [each for each in model.outputs if each.is_float or not found]:
        ranges = [range(low, high + 1) if output.items else () for low, high in output.shape or []]
        plain = [",".join(map(str, index)) for index in itertools.product(*ranges)]
        found.append(Named(output.name, plain, output.items))
    return found
