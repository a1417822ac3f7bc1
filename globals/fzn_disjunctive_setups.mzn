% A solver with its own machine with setups replaces this file. Arrays are 1-based and checked. The
% kinds count from 1 with none left out, and each matrix is square and given row after row.

include "setups_decomposed.mzn";

predicate fzn_disjunctive_setups(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup,
    array[int] of int: price, var int: total) =
  setups_decomposed(s, d, present, kind, setup, price, total);
