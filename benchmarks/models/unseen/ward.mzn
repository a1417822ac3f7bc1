% Four weeks of early, late and night shifts for n nurses. Agency staff fill what is left.
include "globals.mzn";
include "draw.mzn";
set of int: Nurse = 1..n; set of int: Day = 1..28;
set of int: Shift = 1..4;
int: Early = 1; int: Late = 2; int: Night = 3; int: Off = 4;
array[Day, 1..3] of int: wanted = array2d(Day, 1..3,
  [n * [30, 25, 14][s] div 100 + draw(1, 3 * d + s, -1, 1) | d in Day, s in 1..3]);
array[Nurse] of int: contract = draws(2, n, 15, 21);
array[Nurse, Day] of bool: asked_off = array2d(Nurse, Day, [x = 1 | x in draws(3, 28 * n, 1, 6)]);

array[Nurse, Day] of var Shift: duty;
array[Day, 1..3] of var 0..n: present;

% No early shift after a late one, a day off after nights, and at most three nights in a row.
constraint forall(p in Nurse)(regular([duty[p, d] | d in Day], 5, 4,
  [| 1, 2, 3, 1 | 0, 2, 3, 1 | 0, 0, 4, 1 | 0, 0, 5, 1 | 0, 0, 0, 1 |], 1, 1..5));
constraint forall(p in Nurse, d in 1..23)(exists(e in d..d + 5)(duty[p, e] = Off));
constraint forall(d in Day)(global_cardinality(duty[.., d], [Early, Late, Night], present[d, ..]));
array[Nurse] of var int: nights = [count(duty[p, ..], Night) | p in Nurse];
solve minimize 40 * sum(d in Day, s in 1..3)(max(0, wanted[d, s] - present[d, s]))
  + 12 * sum(p in Nurse)(abs(28 - count(duty[p, ..], Off) - contract[p]))
  + 5 * sum(p in Nurse, d in Day where asked_off[p, d])(duty[p, d] != Off)
  + 8 * sum(p in Nurse, d in Day where d mod 7 = 6)((duty[p, d] = Off) != (duty[p, d + 1] = Off))
  + 20 * (max(nights) - min(nights));
