% Orders pass three stations in one order, which is chosen position by position.
% A change of colour stops the booth and wastes paint. Lateness is paid by the hour.
include "alldifferent.mzn";
include "draw.mzn";
set of int: Order = 1..n; set of int: Station = 1..3; set of int: Colour = 1..6;
int: booth = 2;
array[Order, Station] of int: hours = array2d(Order, Station, draws(1, 3 * n, 1, 9));
array[Order] of Colour: colour = draws(2, n, 1, 6);
array[Colour, Colour] of int: rinse = array2d(Colour, Colour,
  [if a = b then 0 else draw(3, 6 * a + b, 1, 5) endif | a, b in Colour]);
array[Order] of int: due = draws(4, n, 20, 6 * n);
array[Order] of int: fine = draws(5, n, 1, 4);
int: horizon = 15 * n + 30;

array[Order] of var Order: at;
array[Order, Station] of var 0..horizon: leaves;
array[Order] of var 0..horizon: late;

constraint alldifferent(at);
constraint forall(k in Order, m in Station)(
  leaves[k, m] >= hours[at[k], m] + if m > 1 then leaves[k, m - 1] else 0 endif);
constraint forall(k in 2..n, m in Station)(
  leaves[k, m] >= leaves[k - 1, m] + hours[at[k], m]
                  + if m = booth then rinse[colour[at[k - 1]], colour[at[k]]] else 0 endif);
constraint forall(k in Order)(late[k] >= leaves[k, 3] - due[at[k]]);
solve minimize sum(k in Order)(fine[at[k]] * late[k])
             + 10 * sum(k in 2..n)(rinse[colour[at[k - 1]], colour[at[k]]]);
