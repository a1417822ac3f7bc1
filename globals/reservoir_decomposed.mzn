% The level is checked at each event that can take it out of bounds. Its size is O(n * n).

predicate reservoir_decomposed(array[int] of var int: time, array[int] of var int: change,
    array[int] of var bool: present, int: least, int: most) =
  forall(j in index_set(time))(
    let {
      var int: level = sum(i in index_set(time))(change[i] * (present[i] /\ time[i] <= time[j]));
    } in
    if has_bounds(change[j]) /\ ub(change[j]) <= 0 then true else level <= most endif
    /\ if has_bounds(change[j]) /\ lb(change[j]) >= 0 then true else level >= least endif);
