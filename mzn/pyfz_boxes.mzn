% What both forms of `diffn` share.

include "fzn_cumulative.mzn";

predicate pyfz_diffn(array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy, bool: strict);

% Implied: the boxes that cross any one x fit side by side in the span of y.
% It is left out where a size may be negative or a bound is missing.
predicate pyfz_projection(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy) =
  if length(x) > 2 /\ forall(v in x ++ y ++ dx ++ dy)(has_bounds(v) /\ max(-lb(v), ub(v)) <= 10000000)
  then
    if lb_array(dx ++ dy) >= 0 then
      fzn_cumulative(x, dx, dy, max(i in index_set(y))(ub(y[i]) + ub(dy[i])) - lb_array(y))
    endif
  endif;
