% An area declared without bounds gets those that the constraint implies, so that proofs hold.

predicate fzn_soft_cumulative_area(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: limit, var int: area) =
  if not has_bounds(area) /\ forall(x in d ++ r)(has_bounds(x)) then
    area in 0..sum(i in index_set(s))(ub(d[i]) * ub(r[i]))
  endif
  /\ pyfz_soft_cumulative_area(s, d, r, present, limit, area);

predicate pyfz_soft_cumulative_area(array[int] of var int: s, array[int] of var int: d,
  array[int] of var int: r, array[int] of var bool: present, int: limit, var int: area);
