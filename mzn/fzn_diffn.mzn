include "pyfz_boxes.mzn";

predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy) =
  forall(i, j in index_set(x) where i < j)(
    pyfz_apart(x[i], dx[i], x[j], dx[j]) \/ pyfz_apart(y[i], dy[i], y[j], dy[j]))
  /\ pyfz_projection(x, y, dx, dy) /\ pyfz_projection(y, x, dy, dx);
