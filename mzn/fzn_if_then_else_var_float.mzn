% A lookup, which pyfz can scale or round. The standard form leaves y to a case for each condition.

predicate fzn_if_then_else_var_float(array[int] of var bool: c, array[int] of var float: x,
    var float: y) =
  let { int: first = min(index_set(c)); int: last = max(index_set(c)) } in
  y = x[last - sum(i in first..last - 1)(exists(j in first..i)(c[j]))];
