"""Non-renewable resources: limits on what the modes consume together, such as money."""

from typing import final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import DIFFERENT, EQUAL
from pyfz.structure.binding import ActivityVars
from pyfz.structure.facts import Facts, Terms, least, scaled


@final
class NonRenewable:
    """`amounts` has what each activity takes in each of its modes, and `limit` is for their sum."""

    def __init__(self, amounts: dict[ActivityVars, list[int]], limit: int) -> None:
        self.amounts = amounts
        self.limit = limit


def read_nonrenewables(facts: Facts, owners: dict[IntVar, ActivityVars]) -> list[NonRenewable]:
    """The rows that can bind, and in which modes decide every term but one."""
    found: list[NonRenewable] = []
    if not owners:
        return found
    for row in facts.rows:
        if row.understood or row.relation == DIFFERENT or not row.is_in_force():
            continue
        if len([x for x in row.items if not (x in owners or x.is_fixed())]) > 1:
            continue
        terms, bound = row.open_terms()
        if len({owners[x] for x in terms if x in owners}) < 2:
            continue
        row.understood = all(x in owners or len(facts.live_on(x)) == 1 for x in terms)
        for sign in (1, -1) if row.relation == EQUAL else (1,):
            resource = _resource(scaled(terms, sign), sign * bound, owners)
            if sum([max(each) for each in resource.amounts.values()]) > resource.limit:
                found.append(resource)
    return found


def _resource(terms: Terms, bound: int, owners: dict[IntVar, ActivityVars]) -> NonRenewable:
    amounts: dict[ActivityVars, list[int]] = {}
    for x, weight in terms.items():
        if x in owners:
            own = amounts.setdefault(owners[x], [0] * len(owners[x].modes))
            for k, mode in enumerate(owners[x].modes):
                own[k] += mode.least(x, weight)
    return NonRenewable(amounts, bound - least({x: a for x, a in terms.items() if x not in owners}))
