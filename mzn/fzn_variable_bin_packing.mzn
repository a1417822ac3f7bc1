include "pyfz_packing.mzn";

predicate fzn_variable_bin_packing(array[int] of int: capacity, array[int] of var int: kind,
    array[int] of var int: bin, array[int] of int: weight, array[int] of var int: waste) =
  pyfz_variable_bin_packing([capacity[each] | each in kind], waste, pyfz_first(index_set(kind)),
    bin, weight);
