include "../globals/counted_bin_packing.mzn";
