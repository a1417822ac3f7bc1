% Four jobs on one crane, in calendar days. Work pauses at weekends and on a holiday, day 9.
% expect: start = [7, 0, 3, 11];
% expect: finish = 17

include "disjunctive.mzn";
include "working_end.mzn";

set of int: Day = 0..27;
array[Day] of bool: working = array1d(Day, [t mod 7 < 5 /\ t != 9 | t in Day]);
array[1..4] of int: work = [3, 3, 2, 4];

array[1..4] of var Day: start;
array[1..4] of var int: end = [working_end(start[j], work[j], working) | j in 1..4];

constraint disjunctive(start, [end[j] - start[j] | j in 1..4]);
constraint end[2] <= start[3] /\ end[3] <= start[1] /\ start[1] <= start[4];

solve minimize max(end);
output ["start = \(start);\nfinish = \(max(end))\n"];
