% This file replaces the standard one whole. A float's single values are said as equations, by which
% pyfz can tell that it is not continuous.

predicate float_in(var float: x, float: low, float: high) =
  if low = high then x = low else low <= x /\ x <= high endif;

% MiniZinc turns `x != 0.3` into a gap that is too narrow to survive printing.
predicate float_dom(var float: x, array[int] of float: ends) =
  let { int: ranges = length(ends) div 2 } in
  exists(k in 1..ranges)(float_in(x, ends[2 * k - 1], ends[2 * k]))
  /\ forall(k in 1..ranges - 1 where ends[2 * k + 1] - ends[2 * k] <= 1e-15 * abs(ends[2 * k]) + 1e-300)(
       float_ne(x, (ends[2 * k] + ends[2 * k + 1]) / 2.0));
