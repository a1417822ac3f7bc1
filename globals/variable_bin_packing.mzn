% Bin packing in which the size of each bin is chosen too.

include "fzn_variable_bin_packing.mzn";
include "packing_decompositions.mzn";

% Bin b is of `kind[b]`, an index of `capacity`. Item i goes in `bin[i]`, an index of `kind`.
% `waste[b]` is the capacity that the items leave free. Give a kind of capacity 0 for "no bin".
predicate variable_bin_packing(array[int] of int: capacity, array[int] of var int: kind,
    array[int] of var int: bin, array[int] of int: weight, array[int] of var int: waste) =
  let { string: name = "variable_bin_packing" } in
  assert(packing_amounts(name, "weight", weight, "bin", index_set(bin))
         /\ packing_amounts(name, "capacity", capacity, "capacity", index_set(capacity))
         /\ packing_alike(name, "waste", index_set(waste), "kind", index_set(kind))
         /\ length(capacity) > 0,
    name ++ ": capacity must not be empty",
    fzn_variable_bin_packing(capacity, kind, bin, weight, waste));

predicate fzn_variable_bin_packing_reif(array[int] of int: capacity, array[int] of var int: kind,
    array[int] of var int: bin, array[int] of int: weight, array[int] of var int: waste,
    var bool: holds) =
  holds <-> variable_bin_packing_decomposed(capacity, kind, bin, weight, waste);
