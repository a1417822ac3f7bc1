% The search annotations of models that were written for Chuffed. docs/search.md says which pyfz
% follows. The others get a warning.

annotation random_order;
annotation smallest_largest;
annotation largest_smallest;

annotation priority_search(array[int] of var int: delegates, array[int] of ann: searches,
  ann: selection, ann: exploration);
annotation assume(array[int] of var bool: assumptions);
