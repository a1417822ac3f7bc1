% A solver with its own priced form replaces this file. Arrays are 1-based and checked.

include "soft_decompositions.mzn";

predicate fzn_soft_cumulative_priced(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of int: price, var int: total, string: measure) =
  soft_priced_decomposed(s, d, r, present, boundary, limit, price, total, measure, "auto");
