% A solver with its own constraint replaces this file. The arguments are checked.

predicate fzn_counted_knapsack(array[int] of int: weight, array[int] of int: group,
    array[int] of var int: taken, var int: load, var int: number) =
  counted_knapsack_decomposed(weight, group, taken, load, number);
