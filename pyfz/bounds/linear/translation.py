# pyfz: interpreted
"""The programme of an expression graph."""

from pyfz.bounds.linear.blocks import Blocks
from pyfz.bounds.linear.choices import Circuit, define_distinct, hold_bill, require_tuple
from pyfz.bounds.linear.programme import Programme
from pyfz.bounds.linear.resources import Resources
from pyfz.bounds.linear.rows import Linearisation
from pyfz.core.integers import Ranges
from pyfz.core.variable import IntVar
from pyfz.structure.graph.algebra import flattened
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.indexed import Distinct, Mismatch, Strays
from pyfz.structure.graph.setups import Bill


def add_graph(
    programme: Programme, graph: ExpressionGraph, domains: dict[IntVar, Ranges], is_dated: bool
) -> Linearisation:
    """The rows hold for the solutions in which the graph's free variables are within the `domains`.

    If `is_dated`, each start of a task has labels, and each date of a resource has a row.
    Otherwise the starts are plain columns, and the programme is far smaller.
    """
    forms = Linearisation(programme, Blocks(graph, domains, programme, is_dated))
    programme.is_dated = is_dated and any(x in forms.blocks.homes for x in forms.blocks.starts)
    Resources(forms, graph).add_all()
    programme.objective = forms.total(*flattened([(graph.objective, 1, None)]), 1)
    for row in graph.rows:
        node = row.terms[0].node if len(row.terms) == 1 else None
        is_forbidden = row.most == 0 and row.parts() == [(node, 1, None)]
        if is_forbidden and isinstance(node, Strays):
            programme.separators.append(Circuit(forms, node).separate)
        elif is_forbidden and isinstance(node, Mismatch):
            require_tuple(forms, node)
        else:
            forms.require(row)
    for node, table, side in forms.waiting:  # which grows meanwhile
        if table is None and isinstance(node, Distinct):
            define_distinct(forms, forms.form(node, side), node, side)
        elif table is None and isinstance(node, Bill) and side > 0:
            hold_bill(forms, forms.form(node, side), node.machine)
        else:
            forms.define(node, table, side)
    return forms
