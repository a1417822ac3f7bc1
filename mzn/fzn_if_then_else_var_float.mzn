% A lookup, which pyfz can scale or round. The standard form leaves y to a case for each condition.
% Adding 0.0 turns an integer into a float, since MiniZinc cannot take the bounds of a mixed array.

include "pyfz_cases.mzn";

predicate fzn_if_then_else_var_float(array[int] of var bool: c, array[int] of var float: x,
    var float: y) =
  pyfz_check_cases(x, y) /\
  y = [if is_fixed(each) then fix(each) + 0.0 else each endif | each in x][pyfz_first_case(c)];
