% Six parts and two booths. Changing to a lighter colour takes longer and uses more solvent.
% expect: solvent = 1

include "disjunctive_setups.mzn";

int: White = 1; int: Red = 2; int: Black = 3;
set of int: Colour = White..Black;
array[Colour, Colour] of int: cleaning = [|0, 1, 1|3, 0, 1|4, 2, 0|];
array[Colour, Colour] of int: litres = [|0, 1, 2|5, 0, 2|8, 4, 0|];
array[1..6] of Colour: colour = [Black, White, Red, White, Black, Red];
array[1..6] of int: hours = [3, 2, 2, 1, 4, 2];

array[1..6] of var 0..8: start;
array[1..6] of var 1..2: booth;
array[1..2] of var int: used;

constraint forall(j in 1..6)(start[j] + hours[j] <= 8);
constraint forall(b in 1..2)(
  disjunctive_setups([if booth[j] = b then start[j] else <> endif | j in 1..6], hours, colour,
                     cleaning, litres, used[b]));

solve minimize sum(used);
output ["booth = \(booth);\nstart = \(start);\nsolvent = \(sum(used))\n"];
