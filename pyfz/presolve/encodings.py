"""Gathering the guarded comparisons of one variable with single values."""

from pyfz.core.variable import IntVar
from pyfz.propagators.general.encoding import NEITHER, Encoding, Switch
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.structure.facts import Fact, Facts, Row

FEWEST = 4  # not `Final`, so that a test can lower it in the compiled engine too


def post_encodings(facts: Facts) -> set[Fact]:
    """Each would otherwise wake at every change of the variable. Returns the rows it posted."""
    groups: dict[IntVar, list[tuple[Row, Switch]]] = {}
    for row in facts.waiting:
        if not isinstance(row, Row) or row.gone or row.relation == AT_MOST or len(row.items) > 2:
            continue
        terms, bound = row.open_terms()
        guard = row.guard
        if len(terms) != 1 or guard is None or guard in terms:
            continue
        variable, weight = terms.popitem()
        if abs(weight) == 1 and abs(bound) <= variable.magnitude():
            own, other = row.value, 1 - row.value if row.reified else NEITHER
            equal, unequal = (own, other) if row.relation == EQUAL else (other, own)
            switch = Switch(variable, weight * bound, guard, equal, unequal)
            groups.setdefault(variable, []).append((row, switch))
    posted: set[Fact] = set()
    for group in groups.values():
        facts.store.spend(100 * len(group))
        if len(group) >= FEWEST:
            facts.store.post(Encoding(facts.store, [switch for _, switch in group]))
            for row, switch in group:
                facts.store.post(switch)
                posted.add(row)
    return posted
