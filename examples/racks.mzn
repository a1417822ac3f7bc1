% Buy racks for a set of cards at the least price. A rack has a power supply and some connectors.
% The model is plain sums: pyfz adds the aggregated rows and the waste variables (see them with -s).
% expect: price: 590
enum Model = {None, Small, Medium, Large};
array[Model] of int: power = [0, 100, 160, 250];
array[Model] of int: connectors = [0, 4, 8, 12];
array[Model] of int: price = [0, 90, 130, 200];

enum Card = {Serial, Network, Disk, Graphics};
array[Card] of int: draw = [15, 30, 45, 85];
array[Card] of int: wanted = [8, 6, 5, 2];
set of int: Rack = 1..6;

array[Rack] of var Model: model;
array[Rack, Card] of var 0..max(wanted): cards;
var int: total = sum(r in Rack)(price[model[r]]);

constraint forall(c in Card)(sum(r in Rack)(cards[r, c]) = wanted[c]);
constraint forall(r in Rack)(sum(c in Card)(draw[c] * cards[r, c]) <= power[model[r]]);
constraint forall(r in Rack)(sum(c in Card)(cards[r, c]) <= connectors[model[r]]);
solve :: seq_search([int_search(model, input_order, indomain_min),
                     int_search(array1d(cards), input_order, indomain_max)])
  minimize total;

output ["\(model[r]): \([cards[r, c] | c in Card])\n" | r in Rack where fix(model[r]) != None]
  ++ ["price: \(total)\n"];
