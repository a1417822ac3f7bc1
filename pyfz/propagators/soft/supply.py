"""How much energy an interval can hold, and at what cost."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div, filled
from pyfz.propagators.scheduling.order import count_up_to
from pyfz.propagators.soft.offers import Offer, least_money, most_energy, pour
from pyfz.propagators.soft.resource import SoftResource


@final
class Supply:
    """The periods in one direction of time.

    An interval holds the area under the limits for free. A unit of a period's cost buys one more
    unit of energy if it measures area, and one for each date of the overlap if it measures the
    peak. Money is best spent where it buys most. Squares are least where the overload is spread
    evenly, with more of it on the cheap dates. Cost: O(p) an interval, and more to sort by price.
    """

    def __init__(self, soft: SoftResource, mirrored: bool) -> None:
        offers = []
        for j in range(len(soft.costs)):
            begin, end = soft.boundaries[j], soft.boundaries[j + 1]
            if mirrored:
                begin, end = -end, -begin
            offers.append(Offer(soft.costs[j], j, begin, end, soft.limits[j], soft.prices[j]))
        self.soft = soft
        self.peak_measure = soft.peak_measure
        self.is_plain = soft.lowest_price == soft.highest_price == 1 and not soft.squared
        self.periods = vec[Offer](offers[::-1] if mirrored else offers)
        self.by_length = vec[Offer](sorted(offers, key=lambda x: (x.price, x.begin - x.end)))
        self.period_ends = filled(len(offers))
        for j in range(len(offers)):
            self.period_ends[j] = self.periods[j].end
        # What `open` found:
        self.offers = vec[Offer](offers)  # the first `size`, best value first
        self.size: i64 = 0
        self.base: i64 = 0  # the energy that the interval holds with all costs at their lows
        self.held: i64 = 0  # the money that this takes

    def load(self) -> None:
        """Copy the costs' bounds from the soft resource, which must have read them."""
        soft = self.soft
        sure: i64 = 0
        area: i64 = 0
        for period in self.periods:
            period.low, period.high = soft.lows[period.index], soft.highs[period.index]
            period.sure_before, period.area_before = sure, area
            sure = self.sure_until(period, period.end)
            area = self._area_in(period, period.end) + (0 if self.peak_measure else period.high)

    def period_at(self, time: i64) -> Offer:
        """The period that holds `time`, or else the nearest."""
        return self.periods[count_up_to(self.period_ends, len(self.periods) - 1, time)]

    def sure_until(self, period: Offer, time: i64) -> i64:
        """The energy that fits before `time`, a date of `period`, without raising any cost."""
        height = period.limit + period.low if self.peak_measure else period.limit
        return period.sure_before + height * (time - period.begin)

    def area_until(self, end: i64) -> i64:
        """`area_until(end) - area_from(begin)` is the available area of definition 40.

        The two differ because a cost that measures area may be spent anywhere in its period.
        """
        period = self.period_at(end - 1)
        return self._area_in(period, end) + (0 if self.peak_measure else period.high)

    def area_from(self, begin: i64) -> i64:
        return self._area_in(self.period_at(begin), begin)

    def open(self, begin: i64, end: i64) -> None:
        """Make `[begin, end)` the interval at hand."""
        offers = self.offers
        self.size = self.base = self.held = 0
        for offer in self.by_length:
            length = min(end, offer.end) - max(begin, offer.begin)
            if length <= 0:
                continue
            self.base += length * offer.limit
            self._size_up(offer, length)
            k = self.size
            while k > 0 and offers[k - 1].gain * offer.price < offer.gain * offers[k - 1].price:
                offers[k] = offers[k - 1]
                k -= 1
            offers[k] = offer
            self.size += 1
        self.soft.resource.store.spend(4 + len(offers) + 4 * self.size)

    def _size_up(self, offer: Offer, length: i64) -> None:
        """With prices or squares, the money of an area's lower bound may be spent anywhere."""
        soft = self.soft
        offer.gain = length if self.peak_measure or soft.squared else i64(1)
        if self.peak_measure or soft.squared:
            room = soft.peaks[offer.index] if soft.squared else offer.high
        else:
            room = length * (soft.resource.capacity.max - offer.limit)
        holds = self.is_plain or self.peak_measure
        offer.held = min(offer.low, room) if holds else i64(0)
        offer.units = min(offer.high, room) - offer.held
        self.base += offer.gain * offer.held
        self.held += offer.price * (offer.held if holds else offer.low)

    def price(self, energy: i64) -> i64:
        """The least money, held units included, for which the interval holds `energy`."""
        lack, price = energy - self.base, self.held
        if self.soft.squared:
            self.soft.resource.store.work += 30 * self.size
            bought, spent, rate = pour(self.offers, self.size, lack, LIMIT)
            return spent + max(0, lack - bought) * rate
        if not self.is_plain:
            return least_money(self.offers, self.size, lack) + (price if self.peak_measure else 0)
        if not self.peak_measure:
            return price + lack
        for k in range(self.size):
            if lack <= 0:
                break
            offer = self.offers[k]
            units = min(offer.units, ceil_div(lack, offer.gain))
            price += units
            lack -= units * offer.gain
        return price

    def require(self, energy: i64, allowance: i64) -> i64:
        """Make the interval hold `energy` at a cost within `allowance`, and narrow the costs.

        Returns the energy to spare, which is negative on failure.
        """
        spare = min(self.soft.budget, allowance - self.held)
        if not self.is_plain:
            return self._require_priced(energy, spare)
        lack, left = energy - self.base, spare
        bought: i64 = min(0, spare)
        last_gain: i64 = 0  # of the worst unit that the budget buys, and of the best it does not
        next_gain: i64 = 0
        for k in range(self.size):
            offer = self.offers[k]
            units = max(0, min(offer.units, left))
            left -= units
            bought += units * offer.gain
            if units > 0:
                last_gain = offer.gain
            if units < offer.units:
                next_gain = offer.gain
                break
        if 0 < lack <= bought and not (
            self._raise_total(energy)
            and self._narrow_costs(lack, spare, 0)
            and (next_gain == 0 or self._narrow_costs(lack, spare, next_gain))
            and (next_gain in (0, last_gain) or self._narrow_costs(lack, spare, last_gain))
        ):
            return -1
        return bought - lack

    def _require_priced(self, energy: i64, spare: i64) -> i64:
        """With prices or squares, only the total is narrowed."""
        soft, lack = self.soft, energy - self.base
        money = spare if self.peak_measure else spare + self.held
        if money < 0:
            return -1
        if soft.squared:
            soft.resource.store.work += 30 * self.size
            bought, spent, rate = pour(self.offers, self.size, LIMIT, money)
            bought += (money - spent) // rate if rate else i64(0)
        else:
            bought = most_energy(self.offers, self.size, money)
        if 0 < lack <= bought:
            price = self.price(energy)
            least = soft.paid + price - self.held if soft.summed else ceil_div(price, self.size)
            if not soft.total.set_min(least):
                return -1
        return bought - lack

    def _narrow_costs(self, lack: i64, spare: i64, rate: i64) -> bool:
        """Value each unit of the budget at `rate`, which bounds the supply for any rate.

        Leaving a unit that gains more, or buying one that gains less, loses the difference.
        """
        slack = rate * spare - lack
        self.soft.resource.store.work += 2 * self.size
        for k in range(self.size):
            slack += max(0, self.offers[k].gain - rate) * self.offers[k].units
        for k in range(self.size):
            offer = self.offers[k]
            edge = offer.gain - rate
            if max(edge, -edge) * offer.units <= slack:
                continue
            if edge > 0 and not offer.cost.set_min(offer.held + offer.units - slack // edge):
                return False
            if edge < 0 and not offer.cost.set_max(offer.held + slack // -edge):
                return False
        return True

    def _raise_total(self, energy: i64) -> bool:
        soft, total = self.soft, self.soft.total
        if soft.summed:
            return total.set_min(soft.paid + self.price(energy) - self.held)
        low, high = total.min, total.max
        level = low
        while low < high:
            if self._supply_at(level) >= energy:
                high = level
            else:
                low = level + 1
            level = (low + high) >> 1
        return total.set_min(low)

    def _supply_at(self, level: i64) -> i64:
        """What the interval holds if no cost rises above `level`."""
        supply = self.base
        for k in range(self.size):
            offer = self.offers[k]
            supply += offer.gain * max(0, min(offer.units, level - offer.held))
        return supply

    def _area_in(self, period: Offer, time: i64) -> i64:
        height = period.limit + period.high if self.peak_measure else period.limit
        return period.area_before + height * max(0, min(time, period.end) - period.begin)
