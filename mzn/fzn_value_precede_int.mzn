include "pyfz_value_precede_chain.mzn";

predicate fzn_value_precede_int(int: before, int: after, array[int] of var int: xs) =
  pyfz_value_precede_chain([before, after], xs);
