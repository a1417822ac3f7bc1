% What the packing constraints share: checks of their arguments, and their decompositions.

include "bin_packing_load.mzn";

test packing_alike(string: caller, string: name, set of int: indices, string: other,
    set of int: wanted) =
  assert(indices = wanted, caller ++ ": " ++ name ++ " and " ++ other
    ++ " must have the same index set, not \(indices) and \(wanted)");

test packing_amounts(string: caller, string: name, array[int] of int: amounts, string: other,
    set of int: wanted) =
  packing_alike(caller, name, index_set(amounts), other, wanted)
  /\ forall(i in index_set(amounts))(assert(amounts[i] >= 0,
       caller ++ ": " ++ name ++ "[\(i)] must not be negative, but is \(amounts[i])"));

predicate packing_loads(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: weight) =
  if length(bin) = 0 then forall(each in load)(each = 0)
  elseif length(load) = 0 then false
  else bin_packing_load(load, bin, weight) endif;

predicate counted_knapsack_decomposed(array[int] of int: weight, array[int] of int: group,
    array[int] of var int: taken, var int: load, var int: number) =
  forall(each in taken)(each >= 0)
  /\ load = sum(i in index_set(taken))(weight[i] * taken[i])
  /\ number = sum(taken)
  /\ forall(g in {g | g in group where g > 0})(
       sum(i in index_set(taken) where group[i] = g)(taken[i]) <= 1);

predicate counted_bin_packing_decomposed(array[int] of var int: load,
    array[int] of var int: number, array[int] of var int: bin, array[int] of int: weight,
    array[int] of int: before, array[int] of int: after) =
  packing_loads(load, bin, weight)
  /\ packing_loads(number, bin, array1d(index_set(bin), [1 | i in index_set(bin)]))
  /\ forall(k in index_set(before))(bin[before[k]] < bin[after[k]]);

% The loads sum to the total weight, which is the aggregated row with waste.
predicate variable_bin_packing_decomposed(array[int] of int: capacity, array[int] of var int: kind,
    array[int] of var int: bin, array[int] of int: weight, array[int] of var int: waste) =
  let { set of int: Bin = index_set(kind) } in
  forall(each in waste)(each >= 0)
  /\ packing_loads(array1d(Bin, [capacity[kind[b]] - waste[b] | b in Bin]), bin, weight)
  /\ sum(b in Bin)(capacity[kind[b]]) = sum(weight) + sum(waste);
