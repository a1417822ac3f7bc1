include "../globals/variable_bin_packing.mzn";
