include "pyfz_boxes.mzn";

predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy) =
  pyfz_diffn(x, y, dx, dy, false) /\ pyfz_projection(x, y, dx, dy) /\ pyfz_projection(y, x, dy, dx);
