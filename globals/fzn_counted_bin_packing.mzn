% A solver with its own constraint replaces this file. The arguments are checked.

predicate fzn_counted_bin_packing(array[int] of var int: load, array[int] of var int: number,
    array[int] of var int: bin, array[int] of int: weight, array[int] of int: before,
    array[int] of int: after) =
  counted_bin_packing_decomposed(load, number, bin, weight, before, after);
