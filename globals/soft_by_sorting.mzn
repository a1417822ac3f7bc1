% The "linear" decomposition: sort the starts, ends and boundaries, and add up the changes of load
% (De Clercq, decompositions 5 and 6). It has tasks + periods variables, and propagates little.

include "all_different.mzn";
include "soft_by_time.mzn";

% The events in order of date, then of index. Their keys all differ, so propagation alone finds the
% order once the dates are fixed. Every date lies within first..last.
function array[int] of var int: soft_order(array[int] of var int: date, int: first, int: last)
    :: promise_total =
  let {
    int: m = length(date);
    set of int: Key = 1..m * (last - first + 1);
    array[1..m] of var Key: key = [m * (date[k] - first) + k | k in 1..m];
    array[1..m] of var 1..m: order;
    array[1..m] of var 1..m: rank;
    array[1..m] of var Key: sorted = [key[k] | k in order];
    constraint all_different(order) /\ forall(k in 2..m)(sorted[k - 1] < sorted[k]);
    constraint forall(k in 1..m)(order[rank[k]] = k /\ sorted[rank[k]] = key[k]);
  } in order;

% The load after each event. Ends must come before starts among events of one date, so that no load
% passes that date's own. A task of no length, which would end before it starts, changes nothing.
function array[int] of var int: soft_loads(array[int] of var int: order, array[int] of var int: d,
    array[int] of var int: r) :: promise_total =
  let {
    int: m = length(order);
    array[int] of var int: rise = [r[i] * (d[i] > 0) | i in index_set(r)];
    array[1..m] of var int: change = [-x | x in rise] ++ [0 | k in 1..m - 2 * length(r)] ++ rise;
    array[1..m] of var 0..sum(x in r)(ub(x)): load;
    constraint forall(k in 1..m)(load[k] = if k > 1 then load[k - 1] else 0 endif + change[order[k]]);
  } in load;

% The dates of the events, as `soft_loads` numbers them: ends, boundaries, starts.
function array[int] of var int: soft_events(array[int] of var int: s, array[int] of var int: d,
    array[int] of int: boundary) :: promise_total =
  [s[i] + d[i] | i in index_set(s)] ++ boundary ++ s;

predicate soft_by_sorting(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, string: measure) =
  let {
    int: n = length(s);
    int: p = length(limit);
    array[int] of var int: date = soft_events(s, d, boundary);
    int: m = length(date);
    array[1..m] of var int: order = soft_order(date, min(boundary), max(boundary));
    array[1..m] of var min(boundary)..max(boundary): at = [date[k] | k in order];
    array[1..m] of var 0..capacity: load = soft_loads(order, d, r);
    array[1..m] of var bool: opens = [k > n /\ k <= n + p | k in order];
    int: highest = min(capacity, sum(x in r)(ub(x)));
    int: widest = max(j in 1..p)(boundary[j + 1] - boundary[j]);
    % After each event: the period, and its cost so far.
    array[0..m - 1] of var 1..p: period;
    array[0..m - 1] of var 0..soft_most(highest, widest, measure): running;
    array[1..p] of var 2..m: closing;
  } in
  period[0] = 1 /\ running[0] = 0
  /\ forall(k in 1..m - 1)(
       let {
         var int: over = max(0, load[k] - limit[period[k]]);
         var int: before = (1 - opens[k]) * running[k - 1];
       } in
       period[k] = period[k - 1] + (order[k] > n + 1 /\ opens[k])
       /\ running[k] = if measure = "max" then max(before, (at[k] < at[k + 1]) * over)
                       else before + max(0, at[k + 1] - at[k]) * soft_weigh(over, measure)
                       endif)
  /\ forall(j in 1..p)(order[closing[j]] = n + j + 1 /\ cost[j] = running[closing[j] - 1]);
