% ../concepts/setups.mzn, written with disjunctive_setups.
include "disjunctive_setups.mzn";
include "soft_cumulative.mzn";
int: n; int: m; int: F; int: H;
set of int: Job = 1..n;
array[Job] of int: d; array[Job] of int: release; array[Job] of int: due; array[Job] of int: weight;
array[Job] of int: operators;
array[Job] of 1..F: family;
array[1..F, 1..F] of int: setup_time;
array[1..F, 1..F] of int: setup_cost;
int: crew; int: rate;

array[Job] of var 1..m: machine;
array[Job] of var 0..H: s;
var 0..sum(j in Job)(d[j] * operators[j]): overtime;
array[1..m] of var int: paid;

constraint forall(j in Job)(release[j] <= s[j] /\ s[j] + d[j] <= H);
constraint forall(k in 1..m)(
  disjunctive_setups([if machine[j] = k then s[j] else <> endif | j in Job], d, family,
                     setup_time, setup_cost, paid[k]));
include "cumulative.mzn";
constraint cumulative(s, d, [1 | j in Job], m) :: "machines";   % redundant
constraint soft_cumulative(s, d, operators, crew, overtime) :: "operators";
var int: tardiness = sum(j in Job)(weight[j] * max(0, s[j] + d[j] - due[j]));
var int: changeovers = sum(paid);
solve minimize tardiness + changeovers + rate * overtime;
