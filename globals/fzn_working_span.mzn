% A solver with its own calendars replaces this file. The work fits between the `edges`, and the task
% ends at s + span.

include "working_stretches.mzn";

predicate fzn_working_span(var int: s, int: work, array[int] of int: edges, var int: span) =
  let {
    array[int] of var int: known = working_before(edges);
    array[int] of int: before = fix(known);
    var 1..length(before) - 1: first;
    var 0..before[length(before)] - 1: done = before[first] + s - edges[2 * first - 1] + max(work, 1) - 1;
    var int: last = working_piece(done, before);
  } in
  edges[2 * first - 1] <= s /\ s < edges[2 * first]
  /\ span = if work = 0 then 0 else edges[2 * last - 1] + done - before[last] + 1 - s endif;
