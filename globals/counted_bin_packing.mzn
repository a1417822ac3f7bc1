% Bin packing with the weight and the number of items in each bin, and precedences between items.

include "fzn_counted_bin_packing.mzn";
include "packing_decompositions.mzn";

% Item i goes in `bin[i]`, an index of `load`. Bin b holds `number[b]` items that weigh `load[b]`.
predicate counted_bin_packing(array[int] of var int: load, array[int] of var int: number,
    array[int] of var int: bin, array[int] of int: weight) =
  counted_bin_packing(load, number, bin, weight, [], []);

% Item `before[k]` goes in a lower bin than item `after[k]`. Both are indices of `bin`.
predicate counted_bin_packing(array[int] of var int: load, array[int] of var int: number,
    array[int] of var int: bin, array[int] of int: weight, array[int] of int: before,
    array[int] of int: after) =
  let { string: name = "counted_bin_packing" } in
  assert(packing_amounts(name, "weight", weight, "bin", index_set(bin))
         /\ packing_alike(name, "number", index_set(number), "load", index_set(load))
         /\ packing_alike(name, "after", index_set(after), "before", index_set(before))
         /\ forall(i in array1d(before) ++ array1d(after))(i in index_set(bin)),
    name ++ ": before and after must hold indices of bin",
    fzn_counted_bin_packing(load, number, bin, weight, before, after));

predicate fzn_counted_bin_packing_reif(array[int] of var int: load, array[int] of var int: number,
    array[int] of var int: bin, array[int] of int: weight, array[int] of int: before,
    array[int] of int: after, var bool: holds) =
  holds <-> counted_bin_packing_decomposed(load, number, bin, weight, before, after);
