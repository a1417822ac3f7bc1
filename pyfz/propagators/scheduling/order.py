"""Keeping dates in order, and finding one among them."""

from librt.vecs import vec
from mypy_extensions import i64


def insertion_sort(order: vec[i64], keys: vec[i64], size: i64) -> i64:
    """Sort the first `size` indices of `order` by their keys, and return the work done.

    It is an insertion sort, so it is quick when little has changed. After O(n) moves it hands
    over to a merge sort.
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


def count_up_to(dates: vec[i64], size: i64, time: i64) -> i64:
    """How many of the first `size` dates, which never decrease, are no later than `time`."""
    low: i64 = 0
    while low < size:
        middle = (low + size) >> 1
        if dates[middle] <= time:
            low = middle + 1
        else:
            size = middle
    return low


def walk_to(dates: vec[i64], time: i64, hint: i64) -> i64:
    """The `k` with `dates[k] <= time < dates[k + 1]`, which must exist, walking from `hint`."""
    while dates[hint] > time:
        hint -= 1
    while dates[hint + 1] <= time:
        hint += 1
    return hint
