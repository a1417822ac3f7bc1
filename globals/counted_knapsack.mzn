% A knapsack with a count of what is in it. Item i is taken `taken[i]` times, zero or more.

include "fzn_counted_knapsack.mzn";
include "packing_decompositions.mzn";

% `load` is the weight of what is taken, and `number` is how many items that is.
predicate counted_knapsack(array[int] of int: weight, array[int] of var int: taken,
    var int: load, var int: number) =
  counted_knapsack(weight, array1d(index_set(taken), [0 | i in index_set(taken)]), taken, load,
                   number);

% Of the items that share a `group` above 0, at most one is taken, and once.
predicate counted_knapsack(array[int] of int: weight, array[int] of int: group,
    array[int] of var int: taken, var int: load, var int: number) =
  assert(packing_amounts("counted_knapsack", "weight", weight, "taken", index_set(taken))
         /\ packing_amounts("counted_knapsack", "group", group, "taken", index_set(taken)), "",
    fzn_counted_knapsack(weight, group, taken, load, number));

predicate fzn_counted_knapsack_reif(array[int] of int: weight, array[int] of int: group,
    array[int] of var int: taken, var int: load, var int: number, var bool: holds) =
  holds <-> counted_knapsack_decomposed(weight, group, taken, load, number);
