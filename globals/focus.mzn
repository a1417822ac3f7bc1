% The items of `cost` above `threshold`, and no others, can be covered by at most `spells` runs of
% at most `longest` consecutive items each (Petit's FOCUS; De Clercq, definition 39).

include "focus_count.mzn";
include "fzn_focus.mzn";

predicate focus(array[int] of var int: cost, var int: spells, int: longest, int: threshold) =
  assert(longest >= 1, "focus: longest must be at least 1, but is \(longest)",
         fzn_focus(array1d(cost), spells, longest, threshold));

predicate fzn_focus_reif(array[int] of var int: cost, var int: spells, int: longest, int: threshold,
    var bool: holds) =
  holds <-> focus_count(cost, longest, threshold) <= spells;
