% ../concepts/calendar.mzn, written with working_end.
include "working_end.mzn";
include "soft_cumulative.mzn";
int: n; int: R; int: H; int: E;
set of int: Task = 1..n; set of int: Day = 0..H-1;
array[Day] of bool: working;
array[Task] of int: work;              % working days
array[1..R, Task] of int: use;
array[1..R] of int: staff;
array[1..R] of int: rate;              % overtime, per person and day
array[1..E, 1..2] of Task: prec;
array[Task] of int: due;
array[Task] of int: penalty;           % per day late; 0 unless it is a milestone

array[Task] of var Day: s;
array[Task] of var 1..H: dur;
array[1..R] of var 0..1000000: overtime;

constraint forall(j in Task)(s[j] + dur[j] = working_end(s[j], work[j], working));
constraint forall(e in 1..E)(s[prec[e,1]] + dur[prec[e,1]] <= s[prec[e,2]]);
% A paused task costs nothing on a day off.
constraint forall(r in 1..R)(
  soft_cumulative(s, dur, use[r, ..], [t | t in 0..H], [staff[r] | t in Day],
                  [if working[t] then rate[r] else 0 endif | t in Day], overtime[r], "sum"));
var int: lateness = sum(j in Task where penalty[j] > 0)(penalty[j] * max(0, s[j] + dur[j] - due[j]));
solve minimize sum(overtime) + lateness;
