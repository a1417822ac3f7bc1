% Ships take a stretch of quay and some cranes. Crane gangs are booked by the shift of eight hours:
% a filler task takes up the gangs that are not booked.
include "diffn.mzn";
include "cumulative.mzn";
include "draw.mzn";
set of int: Ship = 1..n;
int: quay = 24; int: cranes = 10; int: shifts = n div 3 + 8;
set of int: Shift = 1..shifts;
array[Ship] of int: size = draws(1, n, 3, 9);
array[Ship] of int: moves = draws(2, n, 6, 30);
array[Ship] of int: arrives = draws(3, n, 0, 8 * (shifts - 8));
array[Ship] of int: yard = [draw(4, v, 0, quay - size[v]) | v in Ship];
array[Ship] of int: demurrage = draws(5, n, 2, 9);

array[Ship] of var 0..8 * shifts: moors;
array[Ship] of var 0..quay: berth;
array[Ship] of var 1..4: gangs;
array[Ship] of var 1..30: stay = [(moves[v] + gangs[v] - 1) div gangs[v] | v in Ship];
array[Shift] of var 0..cranes: booked;

constraint forall(v in Ship)(
  moors[v] >= arrives[v] /\ moors[v] + stay[v] <= 8 * shifts /\ berth[v] + size[v] <= quay
  /\ 2 * gangs[v] <= size[v] + 1);
constraint diffn(moors, berth, stay, size);
constraint cumulative(moors ++ [8 * (k - 1) | k in Shift], stay ++ [8 | k in Shift],
                      gangs ++ [cranes - booked[k] | k in Shift], cranes);
solve minimize sum(k in Shift)(if k mod 3 = 0 then 30 else 18 endif * booked[k])
  + sum(v in Ship)(demurrage[v] * (moors[v] + stay[v] - arrives[v]) + abs(berth[v] - yard[v]));
