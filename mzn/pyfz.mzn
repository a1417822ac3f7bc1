% pyfz's own annotations. A model opts in with `include "pyfz.mzn";`.

% On a constraint: "auto", or exactly these rules, separated by commas. They override the flags.
annotation pyfz_cumulative_rules(string: rules);
annotation pyfz_disjunctive_rules(string: rules);
annotation pyfz_soft_cumulative_rules(string: rules);
annotation pyfz_packing_rules(string: rules);

% On the solve item: start the earliest task now, or postpone it.
annotation pyfz_set_times(array[int] of var int: start);

% On the solve item: start the tallest or largest task where it adds least overload.
annotation pyfz_soft_search(array[int] of var int: start);
