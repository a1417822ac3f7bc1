% A solver with its own soft_cumulative replaces this file. Arrays are 1-based and checked.

include "soft_decompositions.mzn";

predicate fzn_soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: capacity,
    array[int] of int: boundary, array[int] of int: limit, array[int] of var int: cost,
    var int: total, string: measure, string: aggregate) =
  soft_decomposed(s, d, r, present, capacity, boundary, limit, cost, total, measure, aggregate, "auto");
