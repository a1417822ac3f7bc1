% Four batches share an oven, each within its own window. `pyfz domains` shows what each rule sees.
% expect: Cake starts at 10
include "disjunctive.mzn";

enum Batch = {Bread, Buns, Pies, Cake};
array[Batch] of int: minutes = [3, 3, 4, 3];
array[Batch] of int: ready = [0, 0, 0, 2];
array[Batch] of int: due = [7, 7, 10, 15];
array[Batch] of var 0..max(due): start;

constraint forall(b in Batch)(start[b] in ready[b]..due[b] - minutes[b]);
constraint disjunctive(start, minutes);
solve minimize start[Cake];

output ["Cake starts at \(start[Cake])\n"];
