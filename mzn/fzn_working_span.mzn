predicate fzn_working_span(var int: s, int: work, array[int] of int: edges, var int: span);
