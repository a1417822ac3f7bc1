% Spread the courses of a degree over six terms, each after its prerequisites, so that the
% heaviest term is as light as it can be.
% expect: heaviest term: 13 credits
include "counted_bin_packing.mzn";

enum Course = {Calculus1, Calculus2, Algebra, Probability, Statistics, Logic, Programming1,
  Programming2, Structures, Algorithms, Optimisation, Circuits, Architecture, Systems, Networks,
  Databases, Compilers, Learning, Writing, Ethics, Project};
array[Course] of int: credits = [5, 5, 4, 3, 3, 2, 4, 4, 4, 5, 4, 3, 4, 5, 3, 3, 4, 4, 1, 1, 6];
array[Course] of set of Course: needs = [{}, {Calculus1}, {}, {Calculus2}, {Probability}, {}, {},
  {Programming1}, {Programming2}, {Structures, Logic}, {Algebra, Algorithms}, {}, {Circuits},
  {Architecture, Programming2}, {Systems}, {Structures}, {Algorithms}, {Statistics, Algebra}, {},
  {Writing}, {Databases, Systems}];
set of int: Term = 1..6;

array[Course] of var Term: term;
array[Term] of var 8..20: load;
array[Term] of var 3..5: courses;

constraint counted_bin_packing(load, courses, term, credits,
  [first | c in Course, first in needs[c]], [c | c in Course, first in needs[c]]);
solve minimize max(load);

output ["term \(t): \(load[t]) credits \({c | c in Course where fix(term[c]) = t})\n" | t in Term]
  ++ ["heaviest term: \(max(load)) credits\n"];
