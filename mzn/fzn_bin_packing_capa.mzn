include "pyfz_packing.mzn";

predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin,
    array[int] of int: weight) =
  pyfz_bin_packing_capa(capacity, pyfz_first(index_set(capacity)), bin, weight);
