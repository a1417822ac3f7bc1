% Refit a ship in two weeks with three trades. Work beyond a trade's own staff is bought in, at a
% price that differs by trade and doubles at the weekend, when nobody is on the payroll.
% expect: cost: 116
include "soft_cumulative.mzn";

enum Trade = {Welders, Fitters, Painters};
array[Trade] of int: staff = [3, 2, 2];
array[Trade] of int: rate = [9, 7, 4];                   % for one person and one weekday
array[int] of int: boundary = [0, 5, 7, 12, 14];         % weekdays, weekend, weekdays, weekend
array[int] of int: weekend = [0, 1, 0, 1];

enum Job = {Cut, Plate, Rails, Pumps, Pipes, Wiring, Blast, Prime, Coat};
array[Job] of Trade: trade =
  [Welders, Welders, Welders, Fitters, Fitters, Fitters, Painters, Painters, Painters];
array[Job] of int: days = [2, 4, 3, 3, 4, 3, 2, 2, 3];
array[Job] of int: crew = [3, 3, 2, 2, 1, 2, 2, 1, 3];
array[Job] of set of Job: after =
  [{}, {Cut}, {Cut}, {}, {Pumps}, {Plate}, {Plate}, {Blast}, {Prime, Rails}];

array[Job] of var 0..14: start;
array[Trade] of var 0..9999: bought;
var int: cost = sum(bought);

constraint forall(j in Job, i in after[j])(start[i] + days[i] <= start[j]);
constraint forall(k in Trade)(
  let { set of Job: own = {j | j in Job where trade[j] = k} } in
  soft_cumulative([start[j] | j in own], [days[j] | j in own], [crew[j] | j in own], boundary,
                  [staff[k] * (1 - w) | w in weekend], [rate[k] * (1 + w) | w in weekend],
                  bought[k], "sum"));
solve minimize cost;

output ["\(j): days \(start[j]) to \(start[j] + days[j] - 1)\n" | j in Job]
  ++ ["\(k): \(bought[k])\n" | k in Trade] ++ ["cost: \(cost)\n"];
