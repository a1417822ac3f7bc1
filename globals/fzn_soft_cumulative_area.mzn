% A solver with its own short form replaces this file. Arrays are 1-based and checked.

include "soft_decompositions.mzn";

predicate fzn_soft_cumulative_area(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: limit, var int: area) =
  soft_area_decomposed(s, d, r, present, limit, area, "auto");
