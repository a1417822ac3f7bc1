% The first date after the `work`-th working date from s on. s must be a working date, and the work
% must fit the calendar. `working` is indexed by date. With no work, the end is s.

include "fzn_working_span.mzn";
include "working_stretches.mzn";

function var int: working_end(var int: s, int: work, array[int] of bool: working) =
  let {
    array[int] of var int: known = working_edges(working);
    array[int] of int: edges = fix(known);
    array[int] of var int: before = working_before(edges);
    constraint working_check(work, fix(before[length(before)]));
  } in
  if mzn_in_root_context(s) then s + working_span(s, work, edges)
  else
    let { var bool: fits = working_fits(s, work, edges); constraint fits } in
    s + working_span([edges[1], s][1 + fits], work, edges)
  endif;

function int: working_end(int: s, int: work, array[int] of bool: working) =
  let {
    array[int] of int: dates = working_from(s, work, working, 2 * max(work, 1));
    bool: fits = work in 0..length(dates) /\ working[s];
    constraint if fits then true else working_check(work, sum(working)) /\ false endif;
  } in
  if work = 0 then s else dates[work] + 1 endif;

test working_check(int: work, int: dates) =
  assert(work >= 0, "working_end: work must not be negative, but is \(work)")
  /\ assert(max(work, 1) <= dates,
    "working_end: the calendar is too short: work is \(work), but working has \(dates) working dates");

% At least `work` of the working dates from s on, if there are so many.
function array[int] of int: working_from(int: s, int: work, array[int] of bool: working, int: reach) =
  let { array[int] of int: dates = [t | t in (s..s + reach) intersect index_set(working) where working[t]] } in
  if length(dates) >= work \/ not (s + reach in index_set(working)) then dates
  else working_from(s, work, working, 2 * reach)
  endif;

% The end is given as s plus this, so that MiniZinc knows the end less s to be no negative duration.
function var int: working_span(var int: s, int: work, array[int] of int: edges) :: promise_total =
  let {
    var work..edges[length(edges)] - edges[1]: span;
    constraint fzn_working_span(s, work, edges, span);
  } in span;
