% It is day 4 of the shop's fit-out, and the plumbing turns out to take 5 days instead of 3. Jobs that
% have begun stay where they are. Moving another has a price, since people were told its date.
% expect: cost: 69
include "soft_cumulative.mzn";

enum Job = {Strip, Wiring, Plumbing, Plaster, Floor, Paint, Shelves, Sign};
array[Job] of int: days = [2, 4, 5, 3, 3, 3, 2, 4];
array[Job] of int: crew = [4, 2, 3, 3, 2, 3, 3, 2];
array[Job] of set of Job: after =
  [{}, {Strip}, {Strip}, {Wiring}, {Plumbing}, {Plaster}, {Floor, Paint}, {}];
int: deadline = 15;

array[Job] of int: planned = [0, 2, 3, 6, 6, 10, 13, 9];  % yesterday's plan
int: today = 4;
int: rate = 5;                                            % for one person-day of overtime
int: nuisance = 2;                                        % for moving a job by one day

array[Job] of var 0..deadline: start;
var 0..100: overtime;
var int: cost = rate * overtime + nuisance * sum(j in Job)(abs(start[j] - planned[j]));

constraint forall(j in Job)(
  if planned[j] < today then start[j] = planned[j] else start[j] >= today endif);
constraint forall(j in Job)(start[j] + days[j] <= deadline);
constraint forall(j in Job, i in after[j])(start[i] + days[i] <= start[j]);
constraint soft_cumulative(start, days, crew, 4, overtime);
solve :: warm_start(start, planned) minimize cost;

output ["\(j) moves from day \(planned[j]) to day \(start[j])\n"
        | j in Job where fix(start[j]) != planned[j]]
  ++ ["overtime: \(overtime) person-days\ncost: \(cost)\n"];
