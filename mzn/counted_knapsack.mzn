include "../globals/counted_knapsack.mzn";
