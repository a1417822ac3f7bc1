"""`diffn`: rectangles do not overlap."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import require_fits
from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, DOMAIN, IntVar


@final
class Side:
    """A rectangle along one axis."""

    def __init__(self, start: IntVar, size: IntVar) -> None:
        self.start = start
        self.size = size

    def can_precede(self, other: "Side") -> bool:
        return self.start.min + self.size.min <= other.start.max

    def precede(self, other: "Side") -> bool:
        start, size, later = self.start, self.size, other.start
        if later is start:
            return size.set_max(0)
        return (
            later.follow(start, start.min + size.min)
            and start.set_max(later.max - size.min)
            and size.set_max(later.max - start.min)
        )


@final
class Box:
    def __init__(self, x: Side, y: Side) -> None:
        self.x = x
        self.y = y

    def may_be_flat(self) -> bool:
        return self.x.size.contains(0) or self.y.size.contains(0)


@final
class Apart(Propagator):
    """One rectangle lies left of each other, or right of it, or below or above it.

    If only one of the four is still possible, it is enforced. Unless `strict`, a rectangle that can
    have no width or no height is left alone. Cost: O(n) when the rectangle changes.
    """

    def __init__(self, box: Box, boxes: vec[Box], strict: bool) -> None:
        super().__init__("diffn", [box.x.start, box.x.size, box.y.start, box.y.size])
        self.events = BOUNDS if strict else DOMAIN
        self.box = box
        self.boxes = boxes
        self.strict = strict
        self.cost = 8 + 2 * len(boxes)

    def propagate(self) -> bool:
        box = self.box
        x, y = box.x, box.y
        if not self.strict and box.may_be_flat():
            return True
        for other in self.boxes:
            left, right = x.can_precede(other.x), other.x.can_precede(x)
            if (left and right) or other is box:
                continue
            below, above = y.can_precede(other.y), other.y.can_precede(y)
            ways = i64(left) + i64(right) + i64(below) + i64(above)
            if ways > 1 or (not self.strict and other.may_be_flat()):
                continue
            first, second = (x, other.x) if left or right else (y, other.y)
            if not (first.precede(second) if left or below else second.precede(first)):
                return False
        return True


def post_diffn(store: Store, boxes: list[Box], strict: bool) -> None:
    shared = vec[Box](boxes)
    for box in boxes:
        for side in (box.x, box.y):
            require_fits(side.start.magnitude() + side.size.magnitude(), "the end of a rectangle")
        store.post(Apart(box, shared, strict))
