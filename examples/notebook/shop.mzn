% Fit out a shop by a deadline, with as little overtime as possible. A plan that is under way can
% be given as `planned`: what has begun then stays, and moving any other task has a price.
include "soft_cumulative.mzn";

enum Task;
array[Task] of int: days;
array[Task] of int: crew;
array[Task] of set of Task: after;
int: staff;
int: rate;                          % for one person-day of overtime
int: deadline;
array[Task] of opt int: planned;    % absent for a task that has no date yet
int: today;
int: nuisance;                      % for moving a task by one day

array[Task] of var 0..100: start;
var 0..1000: overtime;
set of Task: Told = {t | t in Task where occurs(planned[t])};
var int: moves = sum(t in Task where t in Told)(abs(start[t] - deopt(planned[t])));

constraint :: "deadline" forall(t in Task)(start[t] + days[t] <= deadline);
constraint :: "order" forall(t in Task, u in after[t])(start[u] + days[u] <= start[t]);
constraint :: "the past" forall(t in Task)(
  if t in Told /\ deopt(planned[t]) < today then start[t] = deopt(planned[t]) else start[t] >= today endif);
constraint soft_cumulative(start, days, crew, staff, overtime) :: "crew";
solve minimize rate * overtime + nuisance * moves;
