"""Vilim's theta tree and theta-lambda tree, over tasks in order of earliest start.

A leaf holds a task's energy and its envelope, `capacity * est + energy`. The envelope of a set
is the largest `capacity * est(S) + energy(S)` of its subsets: on a machine, its earliest end.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

NOTHING: Final = -(1 << 61)
"""The envelope of no task."""


@final
class Node:
    """The gray figures are the best that adding one gray task gives."""

    def __init__(self, left: Node | None, right: Node | None) -> None:
        self.energy: i64 = 0
        self.envelope: i64 = NOTHING
        self.gray_energy: i64 = 0
        self.gray_envelope: i64 = NOTHING
        self.left: Node = left or self
        self.right: Node = right or self

    def combine(self) -> None:
        self.energy = self.left.energy + self.right.energy
        self.envelope = max(self.left.envelope + self.right.energy, self.right.envelope)

    def combine_gray(self) -> None:
        left, right = self.left, self.right
        self.combine()
        self.gray_energy = max(left.gray_energy + right.energy, left.energy + right.gray_energy)
        self.gray_envelope = max(
            max(left.gray_envelope + right.energy, left.envelope + right.gray_energy),
            right.gray_envelope,
        )


@final
class ThetaTree:
    """Node `k` has children `2k` and `2k + 1`; the leaves begin at `base`. Updates are O(log n).

    Use `insert` alone for a theta tree, or `fill`, `build` and `set_gray` for a theta-lambda tree.
    """

    def __init__(self, capacity: i64) -> None:
        self.base: i64 = 1
        while self.base < capacity:
            self.base *= 2
        nodes = [Node(None, None) for _ in range(2 * self.base)]
        for k in range(self.base - 1, 0, -1):
            nodes[k] = Node(nodes[2 * k], nodes[2 * k + 1])
        self.nodes = vec[Node](nodes)
        self.root = nodes[1]
        self.height: i64 = 0

    def clear(self, size: i64) -> None:
        """Empty the tree and make it just large enough for `size` leaves."""
        self.base, self.height = 1, 1
        while self.base < size:
            self.base *= 2
            self.height += 1
        nodes = self.nodes
        for k in range(1, 2 * self.base):
            node = nodes[k]
            node.energy = node.gray_energy = 0
            node.envelope = node.gray_envelope = NOTHING

    def insert(self, leaf: i64, energy: i64, envelope: i64) -> None:
        nodes, k = self.nodes, self.base + leaf
        node = nodes[k]
        node.energy, node.envelope = energy, envelope
        while k > 1:
            k >>= 1
            nodes[k].combine()

    def envelope_without(self, leaf: i64) -> i64:
        return self._climb(self.base + leaf, 0, NOTHING, True)

    def envelope_up_to(self, leaf: i64) -> i64:
        """The envelope over the sets that begin at `leaf` or before it."""
        node = self.nodes[self.base + leaf]
        return self._climb(self.base + leaf, node.energy, node.envelope, False)

    def last_leaf_above(self, threshold: i64) -> i64:
        """The last leaf that begins a set with an envelope above `threshold`. One must exist."""
        nodes = self.nodes
        k: i64 = 1
        while k < self.base:
            k = 2 * k + 1
            if nodes[k].envelope <= threshold:
                threshold -= nodes[k].energy
                k -= 1
        return k - self.base

    def fill(self, leaf: i64, energy: i64, envelope: i64, gray: bool) -> None:
        """Set a leaf of an empty tree. `build` must follow."""
        node = self.nodes[self.base + leaf]
        node.gray_energy, node.gray_envelope = energy, envelope
        if not gray:
            node.energy, node.envelope = energy, envelope

    def build(self) -> None:
        nodes = self.nodes
        for k in range(self.base - 1, 0, -1):
            nodes[k].combine_gray()

    def set_gray(self, leaf: i64, energy: i64, envelope: i64) -> None:
        """Take a leaf out of theta and make it gray; with 0 and NOTHING, drop it altogether."""
        nodes, k = self.nodes, self.base + leaf
        node = nodes[k]
        node.energy, node.envelope = 0, NOTHING
        node.gray_energy, node.gray_envelope = energy, envelope
        while k > 1:
            k >>= 1
            nodes[k].combine_gray()

    def responsible_leaf(self) -> i64:
        """The gray leaf that lifts the root's gray envelope above its envelope."""
        nodes = self.nodes
        k: i64 = 1
        by_energy = False
        while k < self.base:
            node = nodes[k]
            k *= 2
            if by_energy:
                if node.gray_energy == node.left.energy + node.right.gray_energy:
                    k += 1
            elif node.gray_envelope == node.right.gray_envelope:
                k += 1
            elif node.gray_envelope == node.left.envelope + node.right.gray_energy:
                k += 1
                by_energy = True
        return k - self.base

    def _climb(self, k: i64, energy: i64, envelope: i64, later_sets: bool) -> i64:
        nodes = self.nodes
        while k > 1:
            sibling = nodes[k ^ 1]
            if k & 1:
                envelope = max(sibling.envelope + energy, envelope)
            else:
                envelope += sibling.energy
                if later_sets:
                    envelope = max(envelope, sibling.envelope)
            energy += sibling.energy
            k >>= 1
        return envelope
