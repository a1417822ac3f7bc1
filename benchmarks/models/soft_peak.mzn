% De Clercq's experiment 7.1.3: a project held to its best known makespan, with a fifth of each
% resource soft. Minimise the highest overload on any resource.
include "soft_cumulative.mzn";
int: n_res; array[1..n_res] of int: rc; int: horizon;
int: n_tasks; set of int: Task = 1..n_tasks;
array[Task] of int: d; array[1..n_res, Task] of int: rr; array[Task] of set of int: suc;

array[Task] of var 0..horizon: s;
array[1..n_res] of var 0..max(rc): peak;
var 0..max(rc): objective = max(peak);

constraint forall(i in Task, j in suc[i])(s[i] + d[i] <= s[j]);
constraint forall(k in 1..n_res)(soft_cumulative(s, d, [rr[k, i] | i in Task], rc[k], [0, horizon],
  [rc[k] - rc[k] div 5], [peak[k]], peak[k], "max", "sum"));
solve :: int_search(s, dom_w_deg, indomain_min) minimize objective;
output ["{\"s\": \(s), \"objective\": \(objective)}\n"];
