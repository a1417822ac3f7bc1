% This file replaces the standard one whole. Its predicates are in pyfz_rounding.mzn.
