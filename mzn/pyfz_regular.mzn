predicate pyfz_regular(array[int] of var int: xs, int: first, int: width, array[int] of int: moves,
  int: start, set of int: accepting);
