include "pyfz_optional.mzn";

predicate fzn_cumulative_opt(array[int] of var opt int: start, array[int] of var int: duration,
    array[int] of var int: resource, var int: capacity) =
  pyfz_cumulative_opt(pyfz_values(start), duration, resource, pyfz_occurs(start), capacity);
