% A solver with its own focus replaces this file. `cost` is 1-based.

include "focus_count.mzn";

predicate fzn_focus(array[int] of var int: cost, var int: spells, int: longest, int: threshold) =
  focus_count(cost, longest, threshold) <= spells;
