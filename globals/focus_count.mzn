% The fewest spells that cover the items above `threshold`. `cost` is 1-based.
% Each spell runs as long as it may; `place` is an item's position in its spell, or 0.

function var int: focus_count(array[int] of var int: cost, int: longest, int: threshold)
    :: promise_total =
  let {
    int: p = length(cost);
    int: most = min(longest, p);
    array[0..most] of int: following = array1d(0..most, [k mod longest + 1 | k in 0..most]);
    array[0..p] of var 0..most: place;
    constraint place[0] = 0;
    constraint forall(j in 1..p)(place[j] = (cost[j] > threshold) * following[place[j - 1]]);
  } in
  sum(j in 1..p)(place[j] = 1);
