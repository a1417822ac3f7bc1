include "../globals/disjunctive_setups.mzn";
