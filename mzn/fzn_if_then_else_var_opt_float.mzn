% The standard form leaves the value of an absent y free, and so continuous. Here it is that of
% some other case, kept within the bounds that y was declared with.

include "pyfz_cases.mzn";

predicate fzn_if_then_else_var_opt_float(array[int] of var bool: c,
    array[int] of var opt float: x, var opt float: y) =
  let {
    array[int] of var bool: present = [occurs(x[i]) | i in index_set(x)];
    array[int] of bool: may_occur = [if is_fixed(b) then fix(b) else true endif | b in present];
    array[int] of var float: values =
      [deopt(x[min(index_set(x)) + k - 1]) | k in 1..length(x) where may_occur[k]];
    array[int] of int: places = [max(1, count(j in 1..k)(may_occur[j])) | k in 1..length(x)];
    var int: place = pyfz_first_case(c);
    var float: value = if length(values) = 0 then 0.0
                       elseif length(values) = 1 then values[1] else values[places[place]] endif;
    var float: raised = if lb(y) > lb(value) then max(value, lb(y)) else value endif;
    var float: kept = if ub(y) < ub(raised) then min(raised, ub(y)) else raised endif;
  } in occurs(y) = present[place] /\ deopt(y) = kept /\ (occurs(y) -> kept = value);
