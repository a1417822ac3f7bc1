% One day of surgery, in quarters of an hour, with no global constraint.
% A theatre that opens costs a fee, and overtime after closing. Patients wait from their arrival.
include "draw.mzn";
set of int: Case = 1..n; set of int: Theatre = 1..n div 4;
int: closing = 32; int: latest = 56;
array[Case] of int: length = draws(1, n, 3, 12);
array[Case] of int: surgeon = [1 + c mod (n div 3) | c in Case];
array[Case] of int: arrival = draws(2, n, 0, 20);
array[Case] of int: urgency = draws(3, n, 1, 6);
array[Case] of Theatre: equipped = draws(4, n, 1, n div 4);

array[Case] of var 0..latest: begin;
array[Case] of var Theatre: room;
array[Theatre] of var 0..latest: last = [
  max(c in Case)(if room[c] = t then begin[c] + length[c] else 0 endif) | t in Theatre];

predicate apart(int: a, int: b) = begin[a] + length[a] <= begin[b] \/ begin[b] + length[b] <= begin[a];
constraint forall(c in Case)(begin[c] >= arrival[c] /\ begin[c] + length[c] <= latest);
constraint forall(a, b in Case where a < b)(
  if surgeon[a] = surgeon[b] then apart(a, b) else room[a] = room[b] -> apart(a, b) endif);
solve minimize sum(t in Theatre)(if last[t] > 0 then 100 + 15 * max(0, last[t] - closing) else 0 endif)
             + sum(c in Case)(urgency[c] * (begin[c] - arrival[c]) + 20 * (room[c] != equipped[c]));
