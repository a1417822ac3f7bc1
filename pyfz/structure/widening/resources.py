"""The resources and reservoirs that the levels stand for, and the capacity that is bought."""

from typing import Final

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST
from pyfz.propagators.soft.plateaus import AREA, PEAK
from pyfz.structure.facts import Row as RowFact
from pyfz.structure.graph.functions import TIMES, Extremum, Operation
from pyfz.structure.graph.levels import Level, Sample, find_levels, samples_of
from pyfz.structure.graph.loads import HardLoad
from pyfz.structure.graph.nodes import Decision, Node, Row, Sum
from pyfz.structure.schedule import Change, Meter, Purchase, Reservoir, Resource, Tariff, ceiling
from pyfz.structure.widening.additions import Additions

LONGEST_PROFILE: Final = 1 << 40

Covers = dict[Decision, list[tuple[int, int, int]]]
"""For each decision that buys capacity: a resource, a first date, and the date after the last."""


def read_levels(found: Additions, covers: Covers) -> None:
    samples = [each for each in _samples(found) if each.is_level]
    found.structure.store.spend(60 * sum([len(each.reaches) for each in samples]))
    for level in find_levels(samples):
        if not _as_resource(found, level, covers):
            _as_reservoir(found, level)
    stated = [each for each in found.graph.hard_loads if each.is_stock and not each.rows]
    unread = {each.source for each in stated if not _read_stock(found, each)}
    found.sources |= {each.source for each in stated} - unread
    owners = {each.owner for each in samples if each.is_read}
    found.read |= owners - {each.owner for each in samples if not each.is_read}


def _samples(found: Additions) -> list[Sample]:
    """Each is written so that it must be at most 0, or costs for what it is above 0."""
    rows = found.graph.rows + [row for load in found.graph.hard_loads for row in load.rows]
    samples = [sample for row in rows for sample in samples_of(row)]
    for node, parts in found.terms.items():
        for item in node.items if isinstance(node, Extremum) else []:
            samples.append(Sample(node, [(item, 1, None)], 0))
        excess = _excess(node)
        if excess is not None and len(parts) == 1 and parts[0][1] > 0 and parts[0][2] is None:
            samples.append(Sample(node, excess.parts(), int(excess.constant)))
    return samples


def _excess(term: Node) -> Sum | None:
    """The sum, if the term is what that is above 0, or the square of this."""
    if isinstance(term, Operation) and term.operation == TIMES and term.left is term.right:
        base = term.left
        base = base.leader or base if isinstance(base, Decision) else base
        return base if isinstance(base, Sum) and base.floor <= 0 <= base.low else None
    return term if isinstance(term, Sum) and term.floor == 0 else None


def _anchor(found: Additions, level: Level, keys: list[tuple[Node, int]]) -> None:
    """Count the dates as the data does, taking the first of these changes for a start."""
    known = [(key, shift) for key in keys if (shift := found.shift_of(key[0])) is not None]
    if known:
        level.move(known[0][1] - level.offsets[known[0][0]])
    else:
        level.move(-min([int(key[0].low) + level.offsets[key] for key in level.offsets]))


def _windows(found: Additions, level: Level) -> dict[Decision, tuple[int, int, int]]:
    """Each task's shift, length and amount. There are none unless every change is a task's."""
    offsets, rises = level.offsets, [key for key in level.offsets if key[1] > 0]
    if 2 * len([key for key in rises if (key[0], -key[1]) in offsets]) <= len(rises):
        return {}
    _anchor(found, level, rises)
    offsets, last = level.offsets, max([each.now for each in level.samples])
    windows: dict[Decision, tuple[int, int, int]] = {}
    for node, amount in {(node, abs(amount)): None for node, amount in offsets}:
        shift = found.starts[node][1] if node in found.starts else None
        begin = offsets.get((node, amount), found.shift_of(node))
        end = offsets.get((node, -amount), last + 1 - int(node.low))  # it ends unseen
        if not isinstance(node, Decision) or node in windows or begin is None or begin >= end:
            return {}
        if shift not in (None, begin) or int(node.low) + begin < 0 or end > LONGEST_PROFILE:
            return {}
        if (node, amount) not in offsets and any(
            x.passed(node, x.now - begin) != 1 for x in level.samples
        ):
            return {}
        windows[node] = begin, end - begin, amount
    for start, (begin, length, amount) in windows.items():
        offsets[start, amount], offsets[start, -amount] = begin, begin + length
    return windows


def _as_resource(found: Additions, level: Level, covers: Covers) -> bool:
    windows = _windows(found, level)
    if all(length == 1 for _, length, _ in windows.values()):  # as in a count of each value
        return bool(windows)
    number, height = len(found.data.resources), sum([x[2] for x in windows.values()])
    for start, (shift, length, amount) in windows.items():
        found.take(found.activity(start, shift), number, length, amount)
    meters: list[dict[int, Tariff]] = [{}]  # the first is the hard one
    capacities: list[int] = []
    for sample in level.samples:
        owner, limit, date = sample.owner, -level.rest(sample), sample.now
        is_bought = all(a == -1 and _price(found, x) > 0 for x, a in sample.bought)
        if isinstance(owner, Row):
            capacities.append(
                limit + sum([-a * int(x.high if a < 0 else x.low) for x, a in sample.bought])
            )
            sample.is_read = not sample.bought or (is_bought and sample.pivot is None)
            if sample.is_read and sample.pivot is None and date not in meters[0]:
                meters[0][date] = Tariff((date, date + 1), (limit,), PEAK, 0, 0, 0)
                for decision, _ in sample.bought:
                    covers.setdefault(decision, []).append((number, date, date + 1))
            elif sample.pivot is None:
                sample.is_read = False
        elif sample.pivot is None and not sample.bought and not isinstance(owner, Extremum):
            weight, is_square = found.terms[owner][0][1], isinstance(owner, Operation)
            if all(date in meter for meter in meters[1:]):
                meters.append({})
            most, prices = max(0, height - limit), (0, weight) if is_square else (weight, 0)
            free = next(meter for meter in meters[1:] if date not in meter)
            free[date] = Tariff((date, date + 1), (limit,), AREA, 0, most, prices[0], prices[1])
            sample.is_read = True
    capacity = max([max([x[2] for x in windows.values()]), max(capacities, default=height)])
    at_tasks = [x for x in level.samples if x.pivot is not None and x.is_read]
    is_exact = bool(at_tasks) and level.bound() == capacity
    for sample in at_tasks:
        sample.is_read = is_exact
    own = [Meter(tuple([meter[date] for date in sorted(meter)])) for meter in meters if meter]
    own += [Meter((ceiling(capacity, capacity, 0),), 0, is_exact)] if at_tasks else []
    resources = list(found.data.resources) + [Resource(capacity, capacity, 0, tuple(own))]
    found.data = found.data._replace(resources=tuple(resources))
    return True


def _as_reservoir(found: Additions, level: Level) -> None:
    """The tightest bound is taken to hold at all dates."""
    rows = [each for each in level.samples if isinstance(each.owner, Row)]
    if len(rows) < 2:
        return
    _anchor(found, level, sorted(level.offsets, key=level.offsets.__getitem__))
    changes = _changes(found, [(x, at, amount) for (x, amount), at in level.offsets.items()])
    if changes is None:
        return
    bounds = [
        -level.rest(each) - sum([a * int(x.high if a < 0 else x.low) for x, a in each.bought])
        for each in rows
    ]
    is_exact = level.bound() is not None
    for sample in rows:
        sample.is_read = is_exact
    sources = [each.owner.source for each in rows if isinstance(each.owner, Row)]
    _add_side(found, changes, min(bounds), is_exact, sources)


def _read_stock(found: Additions, load: HardLoad) -> bool:
    """One side of a `reservoir_level`. False unless its amounts are fixed and its dates known."""
    if any(box.use.low < box.use.high for box in load.boxes):
        return False
    changes = _changes(found, [(x.start, int(x.offset), int(x.use.low)) for x in load.boxes])
    if changes is not None:
        _add_side(found, changes, int(load.bands[0].limit), True, [load.source])
    return changes is not None


def _changes(found: Additions, steps: list[tuple[Node, int, int]]) -> list[Change] | None:
    """A step is a date, an offset and an amount. A date that is a decision becomes an activity."""
    for node, _, _ in steps:
        shift = found.shift_of(node)
        if isinstance(node, Decision) and node.leader is None:
            found.activity(node, -int(node.low) if shift is None else shift)
    changes: list[Change] = []
    for node, offset, amount in steps:
        date = found.date(node)
        if date is None:
            return None
        changes.append(Change(date[0], tuple([x + offset for x in date[1]]), amount))
    return changes


def _add_side(
    found: Additions, changes: list[Change], most: int, is_exact: bool, sources: list[int]
) -> None:
    """It is a reservoir of its own, or else the lower limit of its mirror image."""
    reservoirs = list(found.data.reservoirs)
    mirror = tuple(sorted([each._replace(amount=-each.amount) for each in changes]))
    for k, other in enumerate(reservoirs):
        if other.changes == mirror and other.least == -LIMIT:
            reservoirs[k] = other._replace(least=-most, exact=other.exact and is_exact)
            break
    else:
        reservoirs.append(Reservoir(tuple(sorted(changes)), -LIMIT, most, is_exact))
        found.stock_sources.append(sources)
    found.data = found.data._replace(reservoirs=tuple(reservoirs))


def read_rosters(found: Additions, covers: Covers) -> None:
    """As in `peak[period] <= sum(people on the shifts that cover it)`."""
    facts, resources = found.structure.facts, list(found.data.resources)
    for number, fact in enumerate(facts.soft, len(facts.hard)):
        meters = list(resources[number].meters)
        tariffs = list(meters[0].tariffs)
        is_by_period = fact.soft.measure == PEAK and len(tariffs) == len(fact.soft.costs)
        for period, cost in enumerate(fact.soft.costs if is_by_period else []):
            own = tariffs[period]
            for row in [x for x in facts.live_on(cost) if isinstance(x, RowFact)]:
                shifts = _shifts(found, row, cost)
                if (
                    shifts
                    and own is tariffs[period]
                    and not (own.linear or own.squared)
                    and facts.declared(cost)[0][0] <= 0
                ):
                    limit = own.limits[0] + row.open_terms()[1]
                    tariffs[period] = own._replace(limits=(limit,), low=0, high=0)
                    found.sources.add(row.source)
                    for shift in shifts:
                        covers.setdefault(shift, []).append((number, own.dates[0], own.dates[1]))
        meters[0] = meters[0]._replace(tariffs=tuple(tariffs))
        resources[number] = resources[number]._replace(meters=tuple(meters))
    found.data = found.data._replace(resources=tuple(resources))


def _shifts(found: Additions, row: RowFact, cost: IntVar) -> list[Decision]:
    terms, _ = row.open_terms()
    if row.relation != AT_MOST or not row.is_in_force() or terms.pop(cost, 0) != 1:
        return []
    expressions = [found.graph.expressions[x] for x, weight in terms.items() if weight == -1]
    nodes = [each.plain() for each in expressions if each.constant == 0]
    shifts = [x for x in nodes if isinstance(x, Decision) and _price(found, x) > 0]
    return shifts if len(shifts) == len(terms) else []


def _price(found: Additions, decision: Decision) -> int:
    parts = found.terms.get(decision, [])
    return sum([weight for _, weight, table in parts if table is None])


def add_purchases(found: Additions, covers: Covers) -> None:
    purchases = [
        Purchase(int(x.low), int(x.high), _price(found, x), tuple(own)) for x, own in covers.items()
    ]
    found.bought = list(covers)
    for x in covers:
        found.terms[x] = [part for part in found.terms[x] if part[2] is not None]
    found.read |= {x for x in covers if not found.terms[x]}
    found.data = found.data._replace(purchases=tuple(purchases))
