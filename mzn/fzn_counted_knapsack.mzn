predicate fzn_counted_knapsack(array[int] of int: weight, array[int] of int: group,
    array[int] of var int: taken, var int: load, var int: number);
