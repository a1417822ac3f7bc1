% What the decompositions share: the horizon, absent tasks, the total, and the choice among them.
% They follow chapter 6 of De Clercq's thesis. Arrays are 1-based.
%
% Every variable that they add is a function of the schedule, so no solution comes twice.

include "soft_by_sorting.mzn";
include "soft_by_task.mzn";
include "soft_by_time.mzn";
include "soft_checks.mzn";
include "soft_redundant.mzn";

predicate soft_decomposed(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: capacity,
    array[int] of int: boundary, array[int] of int: limit, array[int] of var int: cost,
    var int: total, string: measure, string: aggregate, string: decomposition) =
  let {
    int: first = min(boundary);
    int: last = max(boundary);
    constraint soft_check_bounded("r", r);
    constraint forall(i in index_set(s))(present[i] -> first <= s[i] /\ s[i] + d[i] <= last);
    % An absent task becomes one of no length, within the horizon.
    array[int] of int: used = [i | i in index_set(s) where ub(d[i]) > 0 /\ ub(r[i]) > 0];
    array[int] of var int: start = [soft_within(s[i], first, last, present[i]) | i in used];
    array[int] of var int: duration =
      [present[i] * soft_within(d[i], 0, last - first, present[i]) | i in used];
    array[int] of var int: use = [r[i] | i in used];
    string: name = soft_choose(decomposition, start, duration, boundary, measure);
  } in
  forall(j in index_set(limit))(
    let { int: height = max(0, min(capacity, soft_highest_load(use)) - limit[j]) } in
    cost[j] >= 0 /\ cost[j] <= soft_most(height, boundary[j + 1] - boundary[j], measure))
  /\ total = if aggregate = "max" then max(cost) else sum(cost) endif
  /\ if length(used) = 0 then true
     elseif name = "time" then
       soft_by_time(start, duration, use, capacity, boundary, limit, cost, measure)
     elseif name = "task" then
       soft_by_task(start, duration, use, capacity, boundary, limit, cost, measure)
     else
       soft_by_sorting(start, duration, use, capacity, boundary, limit, cost, measure)
     endif
  /\ if decomposition = "auto" /\ length(used) > 0 then
       soft_redundant(start, duration, use, capacity, boundary, limit, cost, measure)
     endif;

% The short form is one period that holds every task, under a capacity that no load can pass.
predicate soft_area_decomposed(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: limit, var int: area,
    string: decomposition) =
  soft_decomposed(s, d, r, present, max(limit, soft_highest_load(r)), soft_horizon(s, d), [limit],
                  [area], area, "sum", "sum", decomposition);

% The priced form has costs of its own, under a capacity that no load can pass.
predicate soft_priced_decomposed(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of int: price, var int: total, string: measure,
    string: decomposition) =
  let {
    int: roof = soft_highest_load(r);
    int: most = soft_most(roof, max(boundary) - min(boundary), measure);
    array[index_set(limit)] of var 0..most: cost;
    var 0..most: largest;
  } in
  soft_decomposed(s, d, r, present, roof, boundary, [min(x, roof) | x in limit], cost, largest,
                  measure, "max", decomposition)
  /\ total = sum(j in index_set(limit))(price[j] * cost[j]);

% The value in low..high that is nearest to x, which is x itself if the task is present.
function var int: soft_within(var int: x, int: low, int: high, var bool: present) =
  let {
    var low..high: nearest =
      if is_fixed(present) /\ fix(present) /\ has_bounds(x) then x
      else max(low, min(x, high))
      endif;
  } in nearest;

function int: soft_highest_load(array[int] of var int: r) =
  if soft_check_bounded("r", r) then sum(use in r)(ub(use)) else 0 endif;

% Two increasing dates between which every task lies.
function array[int] of int: soft_horizon(array[int] of var int: s, array[int] of var int: d) =
  if soft_check_bounded("s", s) /\ soft_check_bounded("d", d) /\ length(s) > 0 then
    [min(x in s)(lb(x)), max(i in index_set(s))(ub(s[i]) + max(1, ub(d[i])))]
  else [0, 1]
  endif;

% "auto" is "time", which propagates best, while that is small or no larger than twice "task";
% and "linear" when both are too large to compile. A size is a number of overlap tests.
function string: soft_choose(string: decomposition, array[int] of var int: s,
    array[int] of var int: d, array[int] of int: boundary, string: measure) =
  if decomposition != "auto" then decomposition
  else
    let {
      int: n = length(s);
      int: p = length(boundary) - 1;
      int: by_time = max(boundary) - min(boundary) + sum(i in 1..n)(
        min(ub(s[i]) + ub(d[i]), max(boundary)) - max(lb(s[i]), min(boundary)));
      int: by_task = if measure = "max" then n * (n + 2 * p) else (2 * n + p) * (3 * n + 2 * p) endif;
    } in
    if min(by_time, by_task) > 1000000 then "linear"
    elseif by_time <= max(20000, 2 * by_task) then "time"
    else "task"
    endif
  endif;
