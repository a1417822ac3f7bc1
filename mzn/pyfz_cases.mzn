% What the forms of `if` on floats share.

% The place of the first condition that holds, counted from 1. The last always does.
function var int: pyfz_first_case(array[int] of var bool: c) :: promise_total =
  let { int: first = min(index_set(c)); int: last = max(index_set(c)) } in
  length(c) - sum(i in first..last - 1)(exists(j in first..i)(c[j]));

% For an item of a sum with a variable `where`, MiniZinc passes the integer 0 as the last case, and
% leaves that out of the bounds of y. Unless those happen to include 0, solutions would be lost.
predicate pyfz_check_cases(array[int] of var float: x, var float: y) =
  let { var float: last = x[max(index_set(x))] } in
  assert(not (is_fixed(last) /\ show(last) = "0" /\ (lb(y) > 0.0 \/ ub(y) < 0.0)),
    "MiniZinc miscompiles this sum of floats; write sum(i in S)(c * e) for sum(i in S where c)(e)");
