include "pyfz_circuit.mzn";

predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) > 0 then pyfz_circuit(xs, min(index_set(xs)), true) endif;
