include "pyfz_packing.mzn";

predicate fzn_counted_bin_packing(array[int] of var int: load, array[int] of var int: number,
    array[int] of var int: bin, array[int] of int: weight, array[int] of int: before,
    array[int] of int: after) =
  let { int: shift = 1 - pyfz_first(index_set(bin)) } in
  pyfz_counted_bin_packing(load, number, pyfz_first(index_set(load)), bin, weight,
    [i + shift | i in before], [i + shift | i in after]);
