% Fit out a shop in 15 days with a crew of 4. Work beyond that is overtime: use as little as you can.
% expect: overtime: 7 person-days
include "soft_cumulative.mzn";

enum Job = {Strip, Wiring, Plumbing, Plaster, Floor, Paint, Shelves, Sign};
array[Job] of int: days = [2, 4, 3, 3, 3, 3, 2, 4];
array[Job] of int: crew = [4, 2, 3, 3, 2, 3, 3, 2];
array[Job] of set of Job: after =
  [{}, {Strip}, {Strip}, {Wiring}, {Plumbing}, {Plaster}, {Floor, Paint}, {}];
int: deadline = 15;

array[Job] of var 0..deadline: start;
var 0..100: overtime;

constraint forall(j in Job)(start[j] + days[j] <= deadline);
constraint forall(j in Job, i in after[j])(start[i] + days[i] <= start[j]);
constraint soft_cumulative(start, days, crew, 4, overtime);
solve minimize overtime;

output [format_justify_string(-9, show(j)) ++ concat(t in 0..deadline - 1)(
          if t - fix(start[j]) in 0..days[j] - 1 then show(crew[j]) else "." endif) ++ "\n" | j in Job]
  ++ ["overtime: \(overtime) person-days\n"];
