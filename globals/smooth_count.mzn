% The number of pairs of neighbours that differ by more than `tolerance`. `cost` is 1-based.

function var int: smooth_count(int: tolerance, array[int] of var int: cost) :: promise_total =
  sum(j in 2..length(cost))(cost[j] - cost[j - 1] > tolerance \/ cost[j - 1] - cost[j] > tolerance);
