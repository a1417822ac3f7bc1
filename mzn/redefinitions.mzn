% Set variables become Booleans.
%
% No half-reified builtin is declared, though pyfz reads them all. MiniZinc 2.6 would use them for
% any comparison of optional values, and 2.10 for `~=`, also where the full reification is needed,
% and false solutions follow. pyfz finds out for itself which guards matter in one direction only.

include "nosets.mzn";
include "pyfz_floats.mzn";
include "pyfz_rounding.mzn";

predicate array_bool_xor_reif(array[int] of var bool: xs, var bool: b);

% Without this, MiniZinc would take the form for a set variable, which is an element constraint.
predicate set_in_imp(var int: x, set of int: s, var bool: b) = set_in_reif(x, s, b);

% An absent value suggests that the task is left out.
annotation warm_start(array[int] of var opt int: x, array[int] of opt int: v) =
  let { array[int] of var opt int: xs = array1d(x); array[int] of opt int: vs = array1d(v) } in
  assert(length(x) = length(v), "warm_start: \(length(v)) values for \(length(x)) variables",
    warm_start_array([
      warm_start([occurs(each) | each in xs], [occurs(each) | each in vs]),
      warm_start([deopt(xs[i]) | i in index_set(xs) where occurs(vs[i])],
                 [deopt(each) | each in vs where occurs(each)])]));
