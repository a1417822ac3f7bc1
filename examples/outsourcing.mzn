% Launch a product in 12 days with a team of 4. A job is done at normal speed or rushed, which takes
% more people. Some jobs can be outsourced for a fee. Work beyond the team is overtime.
% expect: cost: 72
include "soft_cumulative.mzn";

enum Job = {Design, Build, Manual, Test, Website, Pack};
enum Mode = {Normal, Rushed};
array[Job, Mode] of int: days = [|4, 2|6, 4|5, 3|4, 2|5, 3|2, 1|];
array[Job, Mode] of int: crew = [|2, 5|3, 5|2, 4|2, 5|2, 4|3, 7|];
array[Job] of int: fee = [0, 0, 30, 0, 45, 0];           % 0: it must be done here
array[Job] of set of Job: after = [{}, {Design}, {Design}, {Build}, {}, {Test, Manual}];
int: deadline = 12;
int: rate = 6;                                           % for one person-day of overtime

array[Job] of var 0..deadline: start;
array[Job] of var Mode: mode;
array[Job] of var bool: outsourced;
array[Job] of var int: length = [days[j, mode[j]] | j in Job];
var 0..100: overtime;
var int: cost = rate * overtime + sum(j in Job)(fee[j] * outsourced[j]);

constraint forall(j in Job)(outsourced[j] -> fee[j] > 0 /\ mode[j] = Normal);
constraint forall(j in Job)(start[j] + length[j] <= deadline);
constraint forall(j in Job, i in after[j])(start[i] + length[i] <= start[j]);
constraint soft_cumulative([if outsourced[j] then <> else start[j] endif | j in Job], length,
                           [crew[j, mode[j]] | j in Job], 4, overtime);
solve minimize cost;

output ["\(j): from day \(start[j]), "
          ++ if fix(outsourced[j]) then "outsourced" else show(mode[j]) endif ++ "\n" | j in Job]
  ++ ["overtime: \(overtime) person-days\ncost: \(cost)\n"];
