include "../globals/at_least_per_block.mzn";
