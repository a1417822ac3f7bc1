include "../globals/smooth.mzn";
