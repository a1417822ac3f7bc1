predicate fzn_focus(array[int] of var int: cost, var int: spells, int: longest, int: threshold);
