% Variables declared without bounds get those that the constraint implies, so that proofs hold.

predicate fzn_soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: capacity,
    array[int] of int: boundary, array[int] of int: limit, array[int] of var int: cost,
    var int: total, string: measure, string: aggregate) =
  let {
    int: first = min(boundary);
    int: last = max(boundary);
    set of int: Cost = 0..capacity * (last - first) * if measure = "squares" then capacity else 1 endif;
  } in
  forall(x in cost ++ [total] where not has_bounds(x))(x in Cost)
  /\ forall(i in index_set(s) where is_fixed(present[i]) /\ fix(present[i]))(
       if not has_bounds(s[i]) then s[i] in first..last endif
       /\ if not has_bounds(d[i]) then d[i] <= last - first endif)
  /\ pyfz_soft_cumulative(s, d, r, present, capacity, boundary, limit, cost, total, measure,
                          aggregate);

predicate pyfz_soft_cumulative(array[int] of var int: s, array[int] of var int: d,
  array[int] of var int: r, array[int] of var bool: present, int: capacity,
  array[int] of int: boundary, array[int] of int: limit, array[int] of var int: cost,
  var int: total, string: measure, string: aggregate);
