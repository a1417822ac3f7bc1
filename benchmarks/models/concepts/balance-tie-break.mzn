% Four operators share a flow shop; even loads only break ties. Without that term, 60 is proved in under 2 s.
include "globals.mzn";
int: n = 8; int: m = 5; int: k = 4;
array[1..n,1..m] of int: d = array2d(1..n, 1..m, [1 + (i*i*7 + j*j*3 + i*j*5) mod 9 | i in 1..n, j in 1..m]);
int: h = sum(d);
array[1..n,1..m] of var 0..h: s; array[1..n,1..m] of var 1..k: who; var 0..h: finish;
array[1..k] of var 0..h: load = [sum(i in 1..n, j in 1..m)(d[i,j] * (who[i,j] = p)) | p in 1..k];
constraint forall(i in 1..n)(forall(j in 1..m-1)(s[i,j] + d[i,j] <= s[i,j+1]) /\ s[i,m] + d[i,m] <= finish);
constraint forall(j in 1..m)(disjunctive(s[..,j], d[..,j]));
constraint cumulative(array1d(s), array1d(d), [1 | t in 1..n*m], k);
constraint forall(i, j in 1..n, a, b in 1..m where i < j)(who[i,a] = who[j,b] ->
  s[i,a] + d[i,a] <= s[j,b] \/ s[j,b] + d[j,b] <= s[i,a]);
solve minimize 1000 * finish + max(load) - min(load);
