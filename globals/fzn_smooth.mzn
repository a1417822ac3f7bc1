% A solver with its own smooth replaces this file. `cost` is 1-based.

include "smooth_count.mzn";

predicate fzn_smooth(var int: jumps, int: tolerance, array[int] of var int: cost) =
  smooth_count(tolerance, cost) <= jumps;
