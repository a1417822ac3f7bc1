% A warehouse plans five weeks of work. Temporary staff are hired by the week, so a week costs its
% peak shortfall. Hire as few as possible, and change their number by at most one from week to week.
% expect: hired: 7 person-weeks
include "smooth.mzn";
include "soft_cumulative.mzn";

int: weeks = 5;
int: days = 5 * weeks;
array[1..weeks] of int: permanent = [4, 4, 2, 3, 4];  % the holidays fall in weeks 3 and 4
int: lockers = 7;                                     % no room for more people than this

enum Job = {Stocktake, Racking, Returns, Catalogue, Relabel, Sale, Audit};
array[Job] of int: duration = [ 4,  7,  5,  6,  4,  5,  3];
array[Job] of int: people   = [ 4,  3,  2,  3,  2,  5,  2];
array[Job] of int: release  = [ 0,  3,  0,  8,  5, 14, 18];
array[Job] of int: due      = [ 7, 16, 12, 19, 20, 23, 25];

array[Job] of var 0..days: start;
array[1..weeks] of var 0..lockers: temps;
var 0..weeks * lockers: hired;

constraint forall(j in Job)(release[j] <= start[j] /\ start[j] + duration[j] <= due[j]);
constraint start[Stocktake] + duration[Stocktake] <= start[Racking];
constraint start[Sale] + duration[Sale] <= start[Audit];
constraint soft_cumulative(start, duration, people, lockers, [5 * w | w in 0..weeks], permanent,
                           temps, hired, "max", "sum");
constraint smooth(0, 1, temps);
solve minimize hired;

output [format_justify_string(-10, show(j)) ++ concat(t in 0..days - 1)(
          if t mod 5 = 0 then "|" else "" endif
          ++ if t - fix(start[j]) in 0..duration[j] - 1 then show(people[j]) else "." endif) ++ "|\n"
        | j in Job]
  ++ ["permanent"] ++ [show_int(6, n) | n in permanent]
  ++ ["\ntemporary"] ++ [show_int(6, n) | n in temps]
  ++ ["\nhired: \(hired) person-weeks\n"];
