% A solver with its own reservoir replaces this file. Arrays are 1-based, and the level begins at 0.

include "reservoir_decomposed.mzn";

predicate fzn_reservoir_level(array[int] of var int: time, array[int] of var int: change,
    array[int] of var bool: present, int: least, int: most) =
  reservoir_decomposed(time, change, present, least, most);
