include "../globals/soft_cumulative.mzn";
