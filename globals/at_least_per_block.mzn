% `cost` is cut into consecutive blocks of `size` items, and at least `n` items of each block equal
% `value` (De Clercq, definition 37). A shorter last block may have as many other items as a full one.
%
% These sums remove every value that is in no solution, so no solver needs a propagator of its own.

predicate at_least_per_block(int: n, array[int] of var int: cost, int: value, int: size) =
  let { array[int] of var int: items = array1d(cost) } in
  assert(size >= 1, "at_least_per_block: size must be at least 1, but is \(size)",
  assert(n in 0..size, "at_least_per_block: n must lie within 0 and the size \(size), but is \(n)",
    forall(first in index_set(items) where (first - 1) mod size = 0)(
      sum(j in first..min(first + size - 1, length(items)))(items[j] != value) <= size - n)));
