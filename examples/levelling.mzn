% Spread ten days of work as evenly as possible. With a limit of 0, the measure "squares" is the sum
% of the squared daily loads, which is least when no day stands out.
% expect: squares: 177
include "soft_cumulative.mzn";

int: deadline = 10;
enum Job = {Survey, Dig, Drain, Pour, Fence, Pave, Plant};
array[Job] of int: days = [1, 3, 2, 2, 4, 3, 2];
array[Job] of int: crew = [2, 4, 2, 3, 1, 3, 2];
array[Job] of set of Job: after = [{}, {Survey}, {Dig}, {Dig}, {}, {Pour}, {Survey}];

array[Job] of var 0..deadline: start;
var 0..9999: squares;

constraint forall(j in Job, i in after[j])(start[i] + days[i] <= start[j]);
constraint soft_cumulative(start, days, crew, [0, deadline], [0], [1], squares, "squares");
solve minimize squares;

output ["load: \([sum(j in Job where t - fix(start[j]) in 0..days[j] - 1)(crew[j])
                  | t in 0..deadline - 1])\n", "squares: \(squares)\n"];
