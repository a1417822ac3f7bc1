predicate pyfz_circuit(array[int] of var int: xs, int: first, bool: whole);
