% Two batches fill a tank at their ends, and three draw on it at their starts. A lorry brings more
% on day 6. The tank holds 8, and there is one mixer.
% expect: finish = 13

include "disjunctive.mzn";
include "reservoir_level.mzn";

array[1..2] of int: mixing = [3, 4];
array[1..3] of int: filling = [2, 5, 3];

array[1..2] of var 0..20: mix;
array[1..3] of var 0..20: fill;

constraint disjunctive(mix, mixing) /\ disjunctive(fill, filling);
constraint reservoir_level([mix[k] + mixing[k] | k in 1..2] ++ fill ++ [6],
                           [5, 6, -4, -7, -6, 5], 1, 0, 8);

var int: finish = max(k in 1..3)(fill[k] + filling[k]);
solve minimize finish;
output ["mix = \(mix);\nfill = \(fill);\nfinish = \(finish)\n"];
