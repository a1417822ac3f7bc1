% ../concepts/stock.mzn, written with reservoir_level.
include "reservoir_level.mzn";
include "soft_cumulative.mzn";
include "cumulative.mzn";
int: n; int: M; int: H;
set of int: Batch = 1..n; set of int: Material = 1..M;
array[Batch] of int: d;
array[Batch] of int: crew;
array[Batch] of int: due;
array[Material, Batch] of int: takes;
array[Material, Batch] of int: gives;
array[Material] of int: initial;
array[Material] of int: tank;
int: staff; int: rate; int: reactors;

array[Batch] of var 0..H: s;
var 0..sum(j in Batch)(d[j] * crew[j]): overtime;

constraint forall(j in Batch)(s[j] + d[j] <= due[j]);
constraint cumulative(s, d, [1 | j in Batch], reactors) :: "reactors";
constraint forall(k in Material)(
  reservoir_level(s ++ [s[j] + d[j] | j in Batch], [-takes[k, j] | j in Batch] ++ gives[k, ..],
                  initial[k], 0, tank[k]));
constraint soft_cumulative(s, d, crew, staff, overtime) :: "crew";
solve minimize rate * overtime;
