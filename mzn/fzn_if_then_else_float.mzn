% A sum, which pyfz can scale or round. The standard form leaves y to a case for each condition.

include "pyfz_cases.mzn";

predicate fzn_if_then_else_float(array[int] of var bool: c, array[int] of float: x, var float: y) =
  let { int: last = max(index_set(c)) } in
  pyfz_check_cases(x, y) /\
  y = x[last] + sum(i in index_set(c) where i < last)(
    (x[i] - x[last]) * bool2int(c[i] /\ forall(j in index_set(c) where j < i)(not c[j])));
