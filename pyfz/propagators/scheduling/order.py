"""Sorting that is quick when the order has hardly changed since the last call."""

from librt.vecs import vec
from mypy_extensions import i64


def repair(order: vec[i64], keys: vec[i64], size: i64) -> i64:
    """Sort the first `size` indices of `order` by their keys, and return the work done.

    Insertion sort, which hands over to a merge sort after O(n) moves: O(n log n) at worst.
    """
    moves: i64 = 0
    for k in range(1, size):
        item = order[k]
        key = keys[item]
        j = k
        while j > 0 and keys[order[j - 1]] > key:
            order[j] = order[j - 1]
            j -= 1
        order[j] = item
        moves += k - j
        if moves > 32 * size:
            pairs = sorted([(keys[order[i]], order[i]) for i in range(size)])
            for i in range(size):
                order[i] = pairs[i][1]
            return 200 * size
    return size + moves
