% Resources whose tasks are there only if `present`. An absent task's start is free.

predicate pyfz_cumulative_opt(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var int: resource, array[int] of var bool: present, var int: capacity);

predicate pyfz_disjunctive_opt(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var bool: present, bool: strict);

% It does not include ../globals, whose names would clash with those of a copy that the model includes.
function array[int] of var int: pyfz_values(array[int] of var opt int: xs) =
  [if is_fixed(occurs(x)) /\ not fix(occurs(x)) then 0 else deopt(x) endif | x in xs];

function array[int] of var bool: pyfz_occurs(array[int] of var opt int: xs) = [occurs(x) | x in xs];
