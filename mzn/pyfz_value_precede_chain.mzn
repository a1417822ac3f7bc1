predicate pyfz_value_precede_chain(array[int] of int: order, array[int] of var int: xs);
