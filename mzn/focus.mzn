include "../globals/focus.mzn";
