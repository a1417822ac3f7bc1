% A builder owns three excavators and can rent two more. Rented ones come by lorry, for a spell of at
% most five days, and there is money for two deliveries. Rent as few machine-days as possible.
% expect: rented: 12 machine-days
include "focus.mzn";
include "soft_cumulative.mzn";

int: days = 14;
int: owned = 3;
int: for_rent = 2;
int: deliveries = 2;
int: longest_spell = 5;

enum Site = {School, Bridge, Sewer, CarPark, Pond, Cellar};
array[Site] of int: duration   = [5, 4,  3,  4,  3,  2];
array[Site] of int: excavators = [2, 4,  2,  2,  1,  3];
array[Site] of int: release    = [0, 2,  0,  6,  4,  9];
array[Site] of int: due        = [8, 11, 6, 14, 12, 14];

array[Site] of var 0..days: start;
array[1..days] of var 0..for_rent: extra;
var 0..days * for_rent: rented;

constraint forall(s in Site)(release[s] <= start[s] /\ start[s] + duration[s] <= due[s]);
constraint soft_cumulative(start, duration, excavators, owned + for_rent, [t | t in 0..days],
                           [owned | t in 1..days], extra, rented, "max", "sum");
constraint focus(extra, deliveries, longest_spell, 0);
solve minimize rented;

function string: row(string: name, array[int] of int: counts) =
  format_justify_string(-9, name) ++ concat(n in counts)(if n > 0 then show(n) else "." endif) ++ "\n";

output [row(show(s), [excavators[s] * (t - fix(start[s]) in 0..duration[s] - 1) | t in 0..days - 1])
        | s in Site]
  ++ [row("for rent", fix(extra)), "rented: \(rented) machine-days\n"];
