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

test soft_check_boundary(array[int] of int: boundary) =
  let { int: p = length(boundary) - 1 } in
  assert(p >= 1, "soft_cumulative: boundary needs at least two dates, but has \(p + 1)")
  /\ forall(j in 1..p)(assert(boundary[j] < boundary[j + 1],
       "soft_cumulative: boundary must increase, but \(boundary[j + 1]) follows \(boundary[j])"));

test soft_check_length(string: argument, int: given, array[int] of int: boundary) =
  assert(given = length(boundary) - 1, "soft_cumulative: " ++ argument
         ++ " has length \(given), but boundary makes \(length(boundary) - 1) periods");

test soft_check_periods(int: capacity, array[int] of int: boundary, array[int] of int: limit,
    int: costs) =
  soft_check_boundary(boundary)
  /\ soft_check_length("limit", length(limit), boundary)
  /\ soft_check_length("cost", costs, boundary)
  /\ assert(capacity >= 0, "soft_cumulative: capacity must not be negative, but is \(capacity)")
  /\ forall(j in index_set(limit))(assert(limit[j] in 0..capacity,
       "soft_cumulative: limit must lie within 0 and the capacity \(capacity), "
       ++ "but its item \(j) is \(limit[j])"));

test soft_check_numbers(string: argument, array[int] of int: xs, array[int] of int: boundary) =
  soft_check_length(argument, length(xs), boundary)
  /\ forall(j in index_set(xs))(assert(xs[j] >= 0,
       "soft_cumulative: " ++ argument ++ " must not be negative, but its item \(j) is \(xs[j])"));

test soft_check_numbers(string: argument, array[int] of float: xs, array[int] of int: boundary) =
  soft_check_length(argument, length(xs), boundary)
  /\ forall(j in index_set(xs))(assert(xs[j] >= 0.0,
       "soft_cumulative: " ++ argument ++ " must not be negative, but its item \(j) is \(xs[j])"));

test soft_check_measure(string: measure) =
  soft_check_name("soft_cumulative", "measure", measure, ["max", "sum", "squares"]);

% In floats, since MiniZinc's own integers would overflow first, with a message that names nothing.
test soft_check_size(array[int] of var int: r, array[int] of int: boundary,
    array[int] of int: price, string: measure) =
  let {
    float: load = sum(x in r where has_bounds(x))(int2float(ub(x)));
    float: span = int2float(max(boundary)) - int2float(min(boundary));
  } in
  assert(int2float(max(price)) * span * load * if measure = "squares" then load else 1.0 endif < 4e18,
         "soft_cumulative: possible overflow: price times the costs can exceed 2^62 - 1");

test soft_check_bounded(string: argument, array[int] of var int: xs) =
  forall(i in index_set(xs))(assert(has_bounds(xs[i]),
    "a decomposed or reified resource needs bounds on " ++ argument ++ ", but item \(i) has none"));
