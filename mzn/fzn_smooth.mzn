predicate fzn_smooth(var int: jumps, int: tolerance, array[int] of var int: cost);
