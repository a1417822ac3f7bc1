% No lateness first, and then the cheapest overtime. Overtime costs 12.50 a head and day in the
% first week, and 18.75 in the second.
% expect: lateness = 0, overtime = 75.0

include "experimental.mzn";
include "soft_cumulative.mzn";

array[1..4] of int: days = [4, 3, 2, 5];
array[1..4] of int: people = [2, 3, 2, 2];
array[1..4] of int: due = [5, 6, 10, 9];

array[1..4] of var 0..10: start;
var float: overtime;
var int: lateness = sum(j in 1..4)(max(0, start[j] + days[j] - due[j]));

constraint soft_cumulative(start, days, people, [0, 5, 10], [3, 3], [12.50, 18.75], overtime, "sum");

solve :: goal_hierarchy([min_goal(lateness), min_goal(overtime)]) satisfy;
output ["start = \(start);\nlateness = \(lateness), overtime = \(overtime)\n"];
