"""The machines that `disjunctive_setups` states."""

from pyfz.structure.facts import Setup
from pyfz.structure.graph.setups import Bill
from pyfz.structure.schedule import Seat, Setups
from pyfz.structure.widening.additions import Additions


def read_setups(found: Additions) -> None:
    """Their prices are weighted as the objective weighs the total, if it is a term of that."""
    structure = found.structure
    facts = [x for x in structure.facts.all if isinstance(x, Setup)]
    places = {
        task: (resource, own.index, place)
        for own in (structure.activities if facts else [])
        for place, (resource, task) in enumerate(own.tasks)
    }
    for fact in facts:
        own = {k: places[task] for k, task in enumerate(fact.tasks) if task in places}
        if not own:
            continue
        changes, expression = fact.changes, found.graph.expressions.get(fact.total)
        bill = None if expression is None else expression.plain()
        parts = found.terms.get(bill, []) if isinstance(bill, Bill) else []
        is_linear = all(table is None for _, _, table in parts)
        weight, width = sum([a for _, a, _ in parts]) if is_linear else 0, int(changes.width)
        times, prices = [int(x) for x in changes.times], [weight * int(x) for x in changes.prices]
        setups = Setups(
            next(iter(own.values()))[0],
            tuple([Seat(x[1], x[2], int(changes.kinds[k])) for k, x in own.items()]),
            tuple([tuple(times[k : k + width]) for k in range(0, len(times), width)]),
            tuple([tuple(prices[k : k + width]) for k in range(0, len(prices), width)]),
        )
        found.data = found.data._replace(setups=(*found.data.setups, setups))
        if bill is not None and weight:
            found.read.add(bill)
        if _is_free(found, fact):
            found.sources.add(fact.source)


def _is_free(found: Additions, fact: Setup) -> bool:
    """Whether the data says all of it: no limit binds the total, and no duration can be 0."""
    rows = [x for x in found.graph.rows if x.source == fact.source]
    return len(rows) == 1
