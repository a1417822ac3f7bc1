include "pyfz_packing.mzn";

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: weight) =
  pyfz_bin_packing_load(load, pyfz_first(index_set(load)), bin, weight);
