% Chains of ten tasks on a crew of 12, in a year of office hours. `unit` is the dates in an hour.
include "cumulative.mzn";
include "working_end.mzn";
int: n; int: unit;
set of int: Date = 0..365 * 24 * unit - 1;
array[Date] of bool: working = array1d(Date,
  [t div (24 * unit) mod 7 < 5 /\ t div unit mod 24 in 8..15 | t in Date]);
array[1..n] of int: work = [1 + j * 7919 mod (15 * unit) | j in 1..n];

array[1..n] of var Date: s;
array[1..n] of var int: e = [working_end(s[j], work[j], working) | j in 1..n];

constraint forall(j in 1..n - 1 where j mod 10 != 0)(e[j] <= s[j + 1]);
constraint cumulative(s, [e[j] - s[j] | j in 1..n], [1 + j mod 3 | j in 1..n], 12);
solve minimize max(e);
