"""The rule `bound` on a bin packing."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.packing.loads import Loads
from pyfz.propagators.throttle import Follower


@final
class MartelloToth(Follower):
    """Fails if Martello and Toth's bound L2 asks for more bins than there are.

    Every bin is given the largest capacity, and one item that stands for what it holds or lacks
    (Shaw 2004). For each size `s` up to half a bin, items that leave less than `s` free count as
    whole bins, and those smaller than `s` as nothing. Linear, once the bins are sorted.
    """

    def __init__(self, packing: Loads) -> None:
        super().__init__("rule", packing, LOGLINEAR)
        self.packing = packing
        bins = len(packing.loads)
        roomiest = sorted([(-int(packing.loads[b].max), b) for b in range(bins)])
        self.order = vec[i64]([b for _, b in roomiest])
        self.rooms = filled(bins)
        self.sizes = filled(bins + len(packing.items))

    def estimate(self) -> i64:
        return 8 * len(self.sizes)

    def apply(self) -> bool:
        self.packing.survey()
        bins, sizes = len(self.rooms), self.sizes
        capacity = self._sort_rooms()
        if capacity > LIMIT // (len(sizes) + 1):
            return True
        count = self._merge_sizes(capacity)
        self.store.spend(4 * count)
        if count > bins and 2 * sizes[count - bins - 1] > capacity:
            return False
        needed: i64 = 0
        for k in range(count):
            needed += sizes[k]
        top = count - 1
        for k in range(count):
            if 2 * sizes[k] > capacity:
                break
            while sizes[top] > capacity - sizes[k]:
                needed += capacity - sizes[top]
                top -= 1
            if needed > bins * capacity:
                return False
            needed -= sizes[k]
        return True

    def _sort_rooms(self) -> i64:
        """Repair the order of the bins, roomiest first, and return the largest capacity."""
        packing, order, rooms = self.packing, self.order, self.rooms
        capacity: i64 = 0
        for k in range(len(order)):
            b = order[k]
            capacity = max(capacity, packing.loads[b].max)
            room, place = packing.loads[b].max - packing.packed_weight[b], k
            while place and rooms[place - 1] < room:
                order[place], rooms[place] = order[place - 1], rooms[place - 1]
                place -= 1
            order[place], rooms[place] = b, room
            self.store.spend(3 + k - place)
        return capacity

    def _merge_sizes(self, capacity: i64) -> i64:
        """Put the open items and the bins' own in `sizes`, ascending, and return their number."""
        packing, rooms = self.packing, self.rooms
        b: i64 = 0
        k: i64 = 0
        while b < len(rooms) or k < packing.open_count:
            weight = packing.weights[packing.open[k]] if k < packing.open_count else LIMIT
            if b < len(rooms) and capacity - rooms[b] < weight:
                self.sizes[b + k] = capacity - rooms[b]
                b += 1
            else:
                self.sizes[b + k] = weight
                k += 1
        return b + k
