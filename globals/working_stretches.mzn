% A calendar as its `edges`: the first date of each stretch of working dates, and the date after its
% last. So the size of a task's constraints does not depend on the calendar's.
%
% The first two functions give constants, but are written with a variable. MiniZinc remembers the
% results of only such functions, and so reads a calendar once and not for each task.

function array[int] of var int: working_edges(array[int] of bool: working) :: promise_total =
  let { var 0..0: zero; set of int: dates = index_set(working) } in
  if card(dates) = 0 then [] else
    let { int: first = min(dates); int: last = max(dates) } in
    [first + zero | i in 1..1 where working[first]]
    ++ [t + zero | t in first + 1..last where working[t] != working[t - 1]]
    ++ [last + 1 + zero | i in 1..1 where working[last]]
  endif;

% For each stretch, how many working dates come before it. The last item counts them all.
function array[int] of var int: working_before(array[int] of int: edges) :: promise_total =
  let { var 0..0: zero } in
  [x + zero | x in working_sums([edges[2 * k] - edges[2 * k - 1] | k in 1..length(edges) div 2])];

% The sum of each prefix, from the empty one on.
function array[int] of int: working_sums(array[int] of int: xs) =
  if length(xs) <= 1 then [0] ++ xs else
    let {
      int: half = length(xs) div 2;
      array[int] of int: left = working_sums([xs[k] | k in 1..half]);
      array[int] of int: right = working_sums([xs[k] | k in half + 1..length(xs)]);
    } in left ++ [left[half + 1] + right[k] | k in 2..length(right)]
  endif;

% The k with xs[k] <= x < xs[k + 1], which must exist.
function var int: working_piece(var int: x, array[int] of int: xs) :: promise_total =
  let { var 1..length(xs) - 1: k; constraint xs[k] <= x /\ x < xs[k + 1] } in k;

predicate working_fits(var int: s, int: work, array[int] of int: edges) =
  let {
    array[int] of var int: known = working_before(edges);
    array[int] of int: before = fix(known);
    int: spare = before[length(before)] - max(work, 1);
    int: stretch = sum(x in before)(x <= spare);
    var int: date = max(edges[1], min(s, edges[2 * stretch - 1] + spare - before[stretch]));
  } in
  s = date /\ working_piece(date, edges) mod 2 = 1;
