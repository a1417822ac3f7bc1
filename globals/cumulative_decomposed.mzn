% The hard cumulative constraint by a named decomposition: "time", "task", "linear", or "auto" for a
% choice by size. The load never exceeds `capacity`, which is therefore not negative.

include "soft_decompositions.mzn";

predicate cumulative_decomposed(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, var int: capacity, string: decomposition) =
  if soft_check_tasks("cumulative_decomposed", array1d(s), array1d(d), array1d(r), decomposition) then
    capacity >= 0 /\ forall(load in soft_peaks(array1d(s), array1d(d), array1d(r), decomposition))(
      load <= capacity)
  endif;

% Loads, of which the highest is the schedule's peak.
function array[int] of var int: soft_peaks(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, string: decomposition) :: promise_total =
  let {
    array[1..2] of int: horizon = soft_horizon(s, d);
    string: name = soft_choose(decomposition, s, d, horizon, "max");
  } in
  if soft_highest_load(r) = 0 then []
  elseif name = "time" then [soft_load_at(s, d, r, t) | t in horizon[1]..horizon[2] - 1]
  elseif name = "task" then [soft_load_at(s, d, r, start) | start in s]
  else soft_loads(soft_order(soft_events(s, d, []), horizon[1], horizon[2]), d, r)
  endif;
