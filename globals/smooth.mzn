% At most `jumps` pairs of neighbours in `cost` differ by more than `tolerance`
% (De Clercq, definition 38).

include "fzn_smooth.mzn";
include "smooth_count.mzn";

predicate smooth(var int: jumps, int: tolerance, array[int] of var int: cost) =
  assert(tolerance >= 0, "smooth: tolerance must not be negative, but is \(tolerance)",
         fzn_smooth(jumps, tolerance, array1d(cost)));

predicate fzn_smooth_reif(var int: jumps, int: tolerance, array[int] of var int: cost,
    var bool: holds) =
  holds <-> smooth_count(tolerance, cost) <= jumps;
