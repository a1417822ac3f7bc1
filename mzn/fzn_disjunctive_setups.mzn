predicate fzn_disjunctive_setups(array[int] of var int: s, array[int] of var int: d,
  array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup,
  array[int] of int: price, var int: total);
