% This file replaces the standard one whole, which multiplies a power out.

predicate int_pow_fixed(var int: x, int: y, var int: z);
