% FlatZinc arrays start at 1, so these predicates are also told the number of the first bin.

function int: pyfz_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

predicate pyfz_bin_packing_capa(array[int] of int: capacity, int: first,
  array[int] of var int: bin, array[int] of int: weight);

predicate pyfz_bin_packing_load(array[int] of var int: load, int: first,
  array[int] of var int: bin, array[int] of int: weight);

predicate pyfz_counted_bin_packing(array[int] of var int: load, array[int] of var int: count,
  int: first, array[int] of var int: bin, array[int] of int: weight,
  array[int] of int: before, array[int] of int: after);

predicate pyfz_variable_bin_packing(array[int] of var int: size, array[int] of var int: waste,
  int: first, array[int] of var int: bin, array[int] of int: weight);
