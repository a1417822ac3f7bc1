% Checks on arguments. Each is true or stops compilation. Arrays are 1-based.

test soft_check_name(string: caller, string: argument, string: name, array[int] of string: names) =
  assert(exists(known in names)(name = known),
         caller ++ ": " ++ argument ++ " must be one of " ++ join(", ", names) ++ ", not \(name)");

test soft_check_amounts(string: caller, string: argument, array[int] of var int: xs, int: tasks) =
  assert(length(xs) = tasks,
         caller ++ ": " ++ argument ++ " has length \(length(xs)), but s has length \(tasks)")
  /\ forall(i in index_set(xs))(assert(lb(xs[i]) >= 0,
    caller ++ ": " ++ argument ++ " must not be negative, but its item \(i) can be \(lb(xs[i]))"));

test soft_check_tasks(string: caller, array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, string: decomposition) =
  soft_check_amounts(caller, "d (the durations)", d, length(s))
  /\ soft_check_amounts(caller, "r (the uses)", r, length(s))
  /\ soft_check_name(caller, "decomposition", decomposition, ["auto", "time", "task", "linear"]);

test soft_check_periods(int: capacity, array[int] of int: boundary, array[int] of int: limit,
    int: costs) =
  let { int: p = length(boundary) - 1 } in
  assert(p >= 1, "soft_cumulative: boundary needs at least two dates, but has \(p + 1)")
  /\ forall(j in 1..p)(assert(boundary[j] < boundary[j + 1],
       "soft_cumulative: boundary must increase, but \(boundary[j + 1]) follows \(boundary[j])"))
  /\ assert(length(limit) = p,
       "soft_cumulative: limit has length \(length(limit)), but boundary makes \(p) periods")
  /\ assert(costs = p, "soft_cumulative: cost has length \(costs), but boundary makes \(p) periods")
  /\ assert(capacity >= 0, "soft_cumulative: capacity must not be negative, but is \(capacity)")
  /\ forall(j in 1..p)(assert(limit[j] in 0..capacity,
       "soft_cumulative: limit must lie within 0 and the capacity \(capacity), "
       ++ "but its item \(j) is \(limit[j])"));

test soft_check_bounded(string: argument, array[int] of var int: xs) =
  forall(i in index_set(xs))(assert(has_bounds(xs[i]),
    "a decomposed or reified resource needs bounds on " ++ argument ++ ", but item \(i) has none"));
