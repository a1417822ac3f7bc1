% Set variables become Booleans.
%
% No half-reified builtin is declared, though pyfz reads them all. MiniZinc 2.6 would use them for
% any comparison of optional values, and 2.10 for `~=`, also where the full reification is needed,
% and false solutions follow. pyfz finds out for itself which guards matter in one direction only.

include "nosets.mzn";

predicate array_bool_xor_reif(array[int] of var bool: xs, var bool: b);

% Without this, MiniZinc would take the form for a set variable, which is an element constraint.
predicate set_in_imp(var int: x, set of int: s, var bool: b) = set_in_reif(x, s, b);
