include "../globals/cumulative_decomposed.mzn";
