include "pyfz_optional.mzn";

predicate fzn_disjunctive_strict_opt(
    array[int] of var opt int: start, array[int] of var int: duration) =
  pyfz_disjunctive_opt(pyfz_values(start), duration, pyfz_occurs(start), true);
