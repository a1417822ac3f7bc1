% Choose a cable for each link so that every demand has a path, at the least cost.
% Whichever way the sites are split in two, the cables across must carry the demands across. These
% bipartition cuts are sums of the links' capacity rows, and bound the cost before any path is known.
% expect: cost: 97
enum Site = {Lille, Paris, Nantes, Lyon, Nice};
set of int: Link = 1..7;
array[Link] of Site: tail = [Lille, Lille, Paris, Paris, Nantes, Lyon, Nantes];
array[Link] of Site: head = [Paris, Nantes, Nantes, Lyon, Lyon, Nice, Nice];
array[Link] of int: distance = [2, 6, 4, 5, 6, 4, 9];

enum Cable = {None, Thin, Thick, Trunk};
array[Cable] of int: capacity = [0, 10, 25, 60];
array[Cable] of int: price = [0, 3, 5, 9];

set of int: Demand = 1..5;
array[Demand] of Site: source = [Lille, Paris, Nantes, Paris, Lille];
array[Demand] of Site: sink = [Lyon, Nice, Lyon, Nantes, Nantes];
array[Demand] of int: volume = [12, 9, 14, 8, 7];

array[Link] of var Cable: cable;
array[Link, Demand] of var 0..1: forward;
array[Link, Demand] of var 0..1: backward;
var int: cost = sum(l in Link)(distance[l] * price[cable[l]]);

constraint forall(d in Demand, s in Site)(
  sum(l in Link)(((tail[l] = s) - (head[l] = s)) * (forward[l, d] - backward[l, d]))
  = (source[d] = s) - (sink[d] = s));
constraint forall(l in Link)(
  sum(d in Demand)(volume[d] * (forward[l, d] + backward[l, d])) <= capacity[cable[l]]);

constraint redundant_constraint(forall(split in 1..pow(2, card(Site) - 1) - 1)(
  let { set of Site: side = {s | s in Site where split div pow(2, s - 1) mod 2 = 1} } in
  sum(l in Link where (tail[l] in side) != (head[l] in side))(capacity[cable[l]])
  >= sum(d in Demand where (source[d] in side) != (sink[d] in side))(volume[d])));

solve :: seq_search([int_search(cable, input_order, indomain_min),
                     int_search(array1d(forward) ++ array1d(backward), input_order, indomain_min)])
  minimize cost;

output ["\(tail[l]) - \(head[l]): \(cable[l])\n" | l in Link where fix(cable[l]) != None]
  ++ ["cost: \(cost)\n"];
