% Constraints that a decomposition implies but does not propagate. "auto" adds them.

include "cumulative.mzn";

% All energy fits under the limits and the costs. And the solver's own cumulative holds, with a task
% in each period that fills the room which the period's cost leaves unused.
%
% No duration passed on can be 0, since Gecode's cumulative charges such tasks.
predicate soft_redundant(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, string: measure) =
  let {
    set of int: Period = index_set(limit);
    array[Period] of int: width = [boundary[j + 1] - boundary[j] | j in Period];
    array[int] of int: filled = [j | j in Period where measure = "max" /\ limit[j] < capacity];
  } in
  % Left out where it could overflow a solver's 32-bit integers.
  if sum(width) * max(capacity, sum(x in r)(ub(x))) < 2000000000 then
    sum(i in index_set(s))(d[i] * r[i])
    <= sum(j in Period)(width[j] * limit[j] + if measure = "max" then width[j] else 1 endif * cost[j])
  endif
  /\ cumulative(s ++ [boundary[j] | j in filled],
                [if lb(x) > 0 then x else max(1, x) endif | x in d] ++ [width[j] | j in filled],
                [r[i] * (d[i] > 0) | i in index_set(s)]
                ++ [soft_room(capacity - limit[j], cost[j]) | j in filled],
                capacity);

function var int: soft_room(int: most, var int: cost) = let { var 0..most: room = most - cost } in room;
