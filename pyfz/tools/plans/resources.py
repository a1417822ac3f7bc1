"""The resources of a solution, with what each period and each task costs."""

import itertools
from bisect import bisect_left
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from pyfz.propagators.soft.plateaus import AREA, PEAK, SQUARES
from pyfz.structure.schedule import EVER
from pyfz.structure.stated import StatedResource
from pyfz.tools.places import number_in
from pyfz.tools.plans.plan import Bar, Period, Resource, amount, total
from pyfz.tools.plans.seats import Seat
from pyfz.tools.plans.solved import Solved
from pyfz.tools.plans.tasks import Tasks
from pyfz.tools.plans.titles import constraint_heading, constraint_title

MEASURED = {PEAK: "peak overloads", AREA: "overload areas", SQUARES: "squared overloads"}


class Rate(NamedTuple):
    """An overload `x` costs `linear * x + squared * x * x`."""

    linear: Fraction
    squared: Fraction = Fraction(0)


class Resources:
    """`shares` has each task's part of each resource's cost, in proportion to its use."""

    def __init__(self, solved: Solved, tasks: Tasks) -> None:
        self.solved = solved
        self.tasks = tasks
        self.all: list[Resource] = []
        self.shares: dict[int, dict[str, float]] = {}  # by the resource's number

    def add_machine(self, title: str, seats: list[Seat]) -> None:
        self.all.append(Resource(title, title, self._bars(seats), 1))

    def add_stated(self, stated: StatedResource, seats: list[Seat]) -> None:
        solved, facts = self.solved, self.solved.structure.facts
        constraint = solved.problem.constraints[stated.source]
        capacity = None if stated.capacity is None else solved.value(stated.capacity)
        kind = "machine" if capacity == 1 and not stated.limits else "resource"
        names = constraint_title(solved, constraint, kind), constraint_heading(constraint)
        resource = Resource(*names, self._bars(seats), capacity)
        if stated.capacity is not None and not stated.capacity.is_fixed():
            resource = resource._replace(summary=f"the plan chooses a capacity of {capacity}")
        for number, fact in enumerate(facts.soft):
            if fact.source == stated.source:
                scale = Fraction(1, number_in(constraint, "soft_price_scale", 1))
                resource = self._soft(resource, number, stated.limits, scale)
        self.all.append(resource)

    def add_summed(self, number: int, seats: list[Seat]) -> None:
        """Of several tiers of prices, the first is shown."""
        data, unit = self.solved.data, self.solved.stage.unit
        own = data.resources[number]
        is_capped = any(x.dates[0] == -EVER for meter in own.meters for x in meter.tariffs)
        resource = Resource("load", "load", self._bars(seats), own.capacity if is_capped else None)
        dated = [meter.tariffs for meter in own.meters if meter.tariffs[0].dates[0] > -EVER]
        tariffs = max(dated, key=lambda each: bool(each[0].linear or each[0].squared), default=())
        periods = [
            Period(x.dates[0] + data.origin, x.dates[1] + data.origin, x.limits[0]) for x in tariffs
        ]
        rates = [Rate(unit * each.linear, unit * each.squared) for each in tariffs]
        if any(map(any, rates)):
            periods, rates = self._without_gaps(periods, rates, resource.profile()[0])
            resource = self._priced(resource._replace(periods=periods), rates, AREA, True)
            dates, loads = resource.profile()
            is_whole = all(
                j is not None or not x
                for j, x in zip(resource.periods_at(dates), loads, strict=True)
            )
            cost = f"cost {total(each.cost for each in resource.periods)}"
            words = (
                ", the periods' overloads at their prices"
                if is_whole
                else " where the limit is drawn"
            )
            resource = resource._replace(summary=cost + words)
        else:
            resource = self._with_purchases(resource._replace(periods=periods), number)
        self.all.append(resource)

    def _without_gaps(
        self, periods: list[Period], rates: list[Rate], dates: list[int]
    ) -> tuple[list[Period], list[Rate]]:
        """A date whose overload is certain, or impossible, has no price in the solver's reading.

        Its limit and its price are those that all other dates have, or are in arrays by date.
        """
        limits = self.solved.by_date({x.start: x.limit for x in periods})
        prices = self.solved.by_date(
            {x.start: y.linear for x, y in zip(periods, rates, strict=True)}
        )
        found = {x.start: (x, y) for x, y in zip(periods, rates, strict=True)}
        is_dense = 2 * len(periods) > dates[-1] - dates[0] and not any(x.squared for x in rates)
        for date in range(dates[0], dates[-1]) if is_dense else ():
            if (limit := limits(date)) is not None and (price := prices(date)) is not None:
                found.setdefault(date, (Period(date, date + 1, int(limit)), Rate(Fraction(price))))
        return [found[x][0] for x in sorted(found)], [found[x][1] for x in sorted(found)]

    def _bars(self, seats: list[Seat]) -> list[Bar]:
        loading = [x for x in seats if x.is_present and x.use and x.length and x.task >= 0]
        loading.sort(key=lambda seat: self.solved.value(seat.start))
        bars = []
        for before, seat in zip([None, *loading], loading, strict=False):
            start = self.solved.value(seat.start)
            setup = max(0, before.gaps.get(seat.start, 0) - before.length) if before else 0
            name = self.tasks.all[seat.task].name
            bars.append(Bar(name, start, start + seat.length, seat.use, setup))
        return bars

    def _soft(
        self, resource: Resource, number: int, limits: list[int], scale: Fraction
    ) -> Resource:
        """A period's cost is what it adds to the objective, or else to the constraint's total."""
        solved, facts = self.solved, self.solved.structure.facts
        fact, prices = facts.soft[number], solved.structure.objective.prices[number]
        soft, unit, (dates, _) = fact.soft, solved.stage.unit, resource.profile()
        edges = list(map(int, soft.boundaries)) if fact.confined else dates[:1] + dates[-1:]
        spans = itertools.pairwise(edges or [0, 1])
        periods = [Period(*span, limit) for span, limit in zip(spans, limits, strict=True)]
        resource = resource._replace(periods=periods)
        if (bought := self._with_purchases(resource, len(facts.hard) + number)) is not resource:
            return bought
        is_charged = any(prices.linear) or any(prices.squared)
        rates = [
            Rate(unit * a, unit * b) for a, b in zip(prices.linear, prices.squared, strict=True)
        ]
        rates = rates if is_charged else [Rate(scale * int(x)) for x in soft.prices]
        resource = self._priced(resource, rates, int(soft.measure), is_charged)
        own, measured = amount(scale * solved.value(soft.total)), MEASURED[int(soft.measure)]
        if not fact.confined:
            words = f"overload area {own}"
        elif resource.capacity is None and soft.measure == AREA and not any(limits):
            words = f"cost {own}, for all use at the periods' prices"
        elif resource.capacity is None:
            words = f"cost {own}, the periods' {measured} at their prices"
        else:
            how = "the sum" if soft.summed else "the largest"
            words = f"cost {own}, {how} of the periods' {measured}"
        money = total(each.cost for each in resource.periods)
        if is_charged and money != own:
            words += f"; {money} in the objective"
        return resource._replace(summary=words)

    def _with_purchases(self, resource: Resource, number: int) -> Resource:
        """The capacity that is bought for some periods, such as by shift, is their limit."""
        data, additions = self.solved.data, self.solved.additions
        bought: Counter[int] = Counter()
        for purchase, decision in zip(
            data.purchases, additions.bought if additions else [], strict=True
        ):
            for own, first, _ in purchase.covers:
                bought[first + data.origin] += int(decision.value) * (own == number)
        if not any(own == number for each in data.purchases for own, _, _ in each.covers):
            return resource
        limits = {
            x.dates[0] + data.origin: x.limits[0] for x in data.resources[number].meters[0].tariffs
        }
        periods = [
            x._replace(limit=limits.get(x.start, x.limit) + bought[x.start])
            for x in resource.periods
        ]
        return resource._replace(periods=periods, summary="the plan buys its capacity by period")

    def _priced(
        self, resource: Resource, rates: list[Rate], measure: int, is_charged: bool
    ) -> Resource:
        dates, loads = resource.profile()
        steps: list[list[tuple[int, int]]] = [[] for _ in rates]  # each a number, and its excess
        for k, j in enumerate(resource.periods_at(dates[:-1])):
            if j is not None and loads[k] > resource.periods[j].limit:
                steps[j].append((k, loads[k] - resource.periods[j].limit))
        periods, per_use = [], [0.0] * len(dates)
        for period, rate, own in zip(resource.periods, rates, steps, strict=True):
            peak = max((excess for _, excess in own), default=0)
            heights = [(k, {PEAK: x == peak, AREA: x, SQUARES: x * x}[measure]) for k, x in own]
            weights = {k: (dates[k + 1] - dates[k]) * height for k, height in heights}
            overload = peak if measure == PEAK else sum(weights.values())
            cost = overload * (rate.linear + rate.squared * overload)
            price = amount(rate.linear or rate.squared)
            periods.append(period._replace(overload=overload, cost=amount(cost), price=price))
            whole = sum(weights.values())
            for k, weight in weights.items():
                per_use[k] = float(cost * weight / whole / loads[k])
        spells = [each for each in periods if each.cost and is_charged]
        if len(periods) == len(spells) == 1:
            spells = _spells(
                periods[0], dates, [a * b for a, b in zip(per_use, loads, strict=True)]
            )
        if is_charged:
            before, shares = [0.0, *itertools.accumulate(per_use)], dict[str, float]()
            for bar in resource.bars:
                share = before[bisect_left(dates, bar.end)] - before[bisect_left(dates, bar.start)]
                shares[bar.task] = shares.get(bar.task, 0) + bar.use * share
            self.shares[len(self.all)] = shares
        return resource._replace(periods=periods, is_soft=True, spells=spells)


def _spells(period: Period, dates: list[int], costs: list[float]) -> list[Period]:
    """Each run of dates that cost something. The costs are from each date to the next."""
    found = []
    for is_costly, group in itertools.groupby(range(len(dates) - 1), lambda k: costs[k] > 0):
        if is_costly and (own := list(group)):
            cost = amount(Fraction(str(round(sum(costs[k] for k in own), 6))))
            found.append(Period(dates[own[0]], dates[own[-1] + 1], period.limit, cost=cost))
    return found
