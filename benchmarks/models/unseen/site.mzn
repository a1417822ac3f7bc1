% A building site that lives on its cash: a job is paid for as it starts, and billed as it ends.
% Each job goes to one of two subcontractors. Every day of the site costs, and so does the overdraft.
include "globals.mzn";
include "draw.mzn";
set of int: Job = 1..n; set of int: Firm = 1..6;
int: horizon = 2 * n + 20;
array[Job, 1..2] of Firm: firm = array2d(Job, 1..2,
  [1 + (draw(1, j, 0, 5) + (k - 1) * draw(2, j, 1, 5)) mod 6 | j in Job, k in 1..2]);
array[Job, 1..2] of int: days = array2d(Job, 1..2, draws(3, 2 * n, 2, 9));
array[Job, 1..2] of int: quote = array2d(Job, 1..2, draws(4, 2 * n, 0, 12));
array[Job] of int: outlay = draws(5, n, 5, 30);
array[Job] of int: bill = [outlay[j] + draw(6, j, -8, 10) | j in Job];

array[Job] of var 0..horizon: start;
array[Job] of var 2..9: length;
array[Job, 1..2] of var opt 0..horizon: by;
var 0..horizon: handover;
var 0..sum(outlay): overdraft;

constraint forall(j in Job)(alternative(start[j], length[j], by[j, ..], days[j, ..]));
constraint forall(f in Firm)(disjunctive([by[j, k] | j in Job, k in 1..2 where firm[j, k] = f],
                                         [days[j, k] | j in Job, k in 1..2 where firm[j, k] = f]));
constraint forall(j in 12..n)(let { Job: i = j - draw(7, j, 3, 11) } in start[i] + length[i] <= start[j]);
constraint forall(j in Job)(start[j] + length[j] <= handover);
constraint forall(t in 0..horizon)(
  overdraft + sum(j in Job)(bill[j] * (start[j] + length[j] <= t) - outlay[j] * (start[j] <= t)) >= 0);
solve minimize 25 * handover + 3 * overdraft + sum(j in Job, k in 1..2)(quote[j, k] * occurs(by[j, k]));
