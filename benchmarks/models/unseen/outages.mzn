% Power units are overhauled once a year. One Boolean says that a unit's overhaul begins in a week.
% The fitters are a hard limit, and power that is short of the demand is bought at a rising price.
include "draw.mzn";
set of int: Unit = 1..n; set of int: Week = 1..52;
array[Unit] of int: weeks = draws(1, n, 2, 7);
array[Unit] of int: power = draws(2, n, 2, 20);
array[Unit] of int: fitters = draws(3, n, 1, 6);
array[Unit] of int: wished = draws(4, n, 1, 45);
int: crew = 6 + sum(u in Unit)(weeks[u] * fitters[u]) * 11 div 520;
int: lost = sum(u in Unit)(weeks[u] * power[u]) div 52;
array[Week] of int: spare = [lost * (52 - abs(w - 26)) div 42 | w in Week];

array[Unit, Week] of var 0..1: begins;
function var int: out(int: u, int: w) = sum(v in max(1, w - weeks[u] + 1)..w)(begins[u, v]);
function var int: week(int: u) = sum(w in Week)(w * begins[u, w]);
array[Week] of var 0..sum(power): short;

constraint forall(u in Unit)(sum(w in Week)(begins[u, w]) = 1 /\ week(u) + weeks[u] <= 53);
constraint forall(u in 2..n where u mod 4 = 0)(week(u - 1) + weeks[u - 1] <= week(u));
constraint forall(w in Week)(sum(u in Unit)(fitters[u] * out(u, w)) <= crew);
constraint forall(w in Week)(short[w] >= sum(u in Unit)(power[u] * out(u, w)) - spare[w]);
solve minimize sum(w in Week)(short[w] * short[w]) + sum(u in Unit, w in Week)(abs(w - wished[u]) * begins[u, w]);
