"""What one bin may still take, in the form that the rules on a single bin read and narrow."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.order import count_up_to


@final
class Stock:
    """Candidates in classes of equal weight, lightest first.

    Those chosen weigh `low..high` and number `few..many`, with `least[j]..most[j]` from class `j`.
    None of these counts what is packed already. Each query costs the logarithm of the classes.
    """

    def __init__(self, classes: i64) -> None:
        self.weights = filled(classes)
        self.least = filled(classes)
        self.most = filled(classes)
        self.number_before = filled(classes + 1)
        self.weight_before = filled(classes + 1)
        self.classes: i64 = 0
        self.packed_weight: i64 = 0
        self.packed_number: i64 = 0
        self.low: i64 = 0
        self.high: i64 = 0
        self.few: i64 = 0
        self.many: i64 = 0
        self.gap_start: i64 = 0  # the candidates that `leave_out` hides
        self.gap_number: i64 = 0
        self.gap_weight: i64 = 0

    def clear(self, packed_weight: i64, packed_number: i64) -> None:
        self.packed_weight = packed_weight
        self.packed_number = packed_number
        self.classes = self.gap_number = self.gap_weight = 0

    def add(self, weight: i64, amount: i64) -> i64:
        """Add candidates no lighter than those before, and return their class."""
        j = self.classes - 1
        if j < 0 or self.weights[j] != weight:
            j += 1
            self.classes = j + 1
            self.weights[j] = weight
            self.least[j] = self.most[j] = 0
        self.most[j] += amount
        self.number_before[j + 1] = self.number_before[j] + self.most[j]
        self.weight_before[j + 1] = self.weight_before[j] + self.most[j] * weight
        return j

    def amount(self, j: i64) -> i64:
        return self.number_before[j + 1] - self.number_before[j]

    def leave_out(self, j: i64, amount: i64) -> None:
        """Hide `amount` candidates of class `j` from the queries below, until the next call."""
        self.gap_start = self.number_before[j]
        self.gap_number = amount
        self.gap_weight = amount * self.weights[j]

    def number(self) -> i64:
        return self.number_before[self.classes] - self.gap_number

    def weight(self) -> i64:
        return self.weight_before[self.classes] - self.gap_weight

    def lightest(self, number: i64) -> i64:
        """The weight of the `number` lightest candidates, or of all if there are fewer."""
        if number <= 0:
            return 0
        if number >= self.number():
            return self.weight()
        hidden: i64 = 0
        if number > self.gap_start:
            number += self.gap_number
            hidden = self.gap_weight
        j = self._last_within(self.number_before, number)
        return self.weight_before[j] + (number - self.number_before[j]) * self.weights[j] - hidden

    def heaviest(self, number: i64) -> i64:
        return self.weight() - self.lightest(self.number() - number)

    def most_within(self, weight: i64) -> i64:
        """How many candidates fit together in `weight`, which is not negative."""
        if weight >= self.weight():
            return self.number()
        hidden: i64 = 0
        if weight >= self.lightest(self.gap_start):
            weight += self.gap_weight
            hidden = self.gap_number
        j = self._last_within(self.weight_before, weight)
        return self.number_before[j] + (weight - self.weight_before[j]) // self.weights[j] - hidden

    def fewest_reaching(self, weight: i64) -> i64:
        """How many candidates it takes to reach `weight`, which is at most that of all."""
        return self.number() - self.most_within(self.weight() - weight)

    def _last_within(self, totals: vec[i64], limit: i64) -> i64:
        return max(0, count_up_to(totals, self.classes, limit) - 1)
