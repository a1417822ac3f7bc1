% A solver with its own constraint replaces this file. The arguments are checked.

predicate fzn_variable_bin_packing(array[int] of int: capacity, array[int] of var int: kind,
    array[int] of var int: bin, array[int] of int: weight, array[int] of var int: waste) =
  variable_bin_packing_decomposed(capacity, kind, bin, weight, waste);
