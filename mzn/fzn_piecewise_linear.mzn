% A sum of ramps. The standard form has a continuous variable for each piece.

predicate fzn_piecewise_linear(var float: x, var float: y, array[int] of float: x_knot,
    array[int] of float: y_knot) =
  let {
    array[int] of float: xs = array1d(x_knot);
    array[int] of float: ys = array1d(y_knot);
    int: n = length(xs);
  } in
  assert(n = length(ys) /\ n > 0 /\ forall(k in 2..n)(xs[k - 1] < xs[k]),
    "piecewise_linear: the points must rise, and each needs a value",
    xs[1] <= x /\ x <= xs[n] /\
    y = ys[1] + sum(k in 2..n)(
      (ys[k] - ys[k - 1]) / (xs[k] - xs[k - 1]) * (max(x, xs[k - 1]) - xs[k - 1] - max(x, xs[k]) + xs[k])));
