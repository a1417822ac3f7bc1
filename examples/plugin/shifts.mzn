% Six jobs share a crew of five, and none may run across a change of shift.
%   minizinc --solver pyfz --plugin examples/plugin/shifts.py --cumulative pairs examples/plugin/shifts.mzn

include "cumulative.mzn";

% A predicate without a body reaches the solver as it is.
predicate within_shift(var int: start, int: duration, int: length);

set of int: JOB = 1..6;
array[JOB] of int: duration = [5, 5, 4, 6, 3, 2];
array[JOB] of int: crew = [3, 4, 3, 2, 3, 1];

array[JOB] of var 0..40: start;
var 0..48: makespan = max(j in JOB)(start[j] + duration[j]);

constraint cumulative(start, duration, crew, 5);
constraint forall(j in JOB)(within_shift(start[j], duration[j], 8));

solve minimize makespan;

output ["start = \(start)\nmakespan = \(makespan)\n"];
