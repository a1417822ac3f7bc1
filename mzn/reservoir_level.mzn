include "../globals/reservoir_level.mzn";
