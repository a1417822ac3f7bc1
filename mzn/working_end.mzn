include "../globals/working_end.mzn";
