include "pyfz_regular.mzn";

predicate fzn_regular_set(array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d,
    int: q0, set of int: F) =
  pyfz_regular(xs, min(S), card(S), array1d(d), q0, F);

% MiniZinc declares this older name once the file is replaced, and 2.10 refuses it without a body.
predicate fzn_regular(array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d,
    int: q0, set of int: F) =
  fzn_regular_set(xs, Q, S, d, q0, F);
