% One machine. If j directly follows i, it starts at least setup[kind[i], kind[j]] after i ends, and
% price[kind[i], kind[j]] is added to total. A task whose start is absent is not on the machine, and
% any other has a positive duration. s, d and kind are matched by position.

include "fzn_disjunctive_setups.mzn";
include "optional_dates.mzn";
include "setups_decomposed.mzn";

predicate disjunctive_setups(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of int: kind, array[int, int] of int: setup, array[int, int] of int: price,
    var int: total) =
  if setups_check(s, array1d(d), array1d(kind), setup, price) then
    let { array[int] of int: kinds = [k | k in array2set(kind)] } in
    fzn_disjunctive_setups(opt_dates_or_zero(s), array1d(d), [occurs(x) | x in s],
      [sum(k in kinds)(k <= own) | own in kind], [setup[a, b] | a, b in kinds],
      [price[a, b] | a, b in kinds], total)
  endif;

predicate disjunctive_setups(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of int: kind, array[int, int] of int: setup) =
  disjunctive_setups(s, d, kind, setup, arrayXd(setup, [0 | x in setup]), 0);

predicate fzn_disjunctive_setups_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup,
    array[int] of int: price, var int: total, var bool: holds) =
  holds <-> setups_decomposed(s, d, present, kind, setup, price, total);

test setups_check(array[int] of var opt int: s, array[int] of var int: d, array[int] of int: kind,
    array[int, int] of int: setup, array[int, int] of int: price) =
  setups_check_length("d", length(d), length(s)) /\ setups_check_length("kind", length(kind), length(s))
  /\ setups_check_kinds("setup", setup, kind) /\ setups_check_kinds("price", price, kind)
  /\ forall(x in setup)(assert(x >= 0, "disjunctive_setups: setup must not be negative, but has \(x)"))
  /\ forall(i in index_set(d) where is_fixed(d[i]))(
       assert(fix(d[i]) >= lb(bool2int(occurs(array1d(s)[i]))),
              "disjunctive_setups: d (the durations) must be positive, but its item \(i) is \(d[i])"));

test setups_check_length(string: argument, int: given, int: wanted) =
  assert(given = wanted,
         "disjunctive_setups: " ++ argument ++ " has length \(given), but s has length \(wanted)");

test setups_check_kinds(string: argument, array[int, int] of int: matrix, array[int] of int: kind) =
  let { set of int: known = index_set_1of2(matrix) intersect index_set_2of2(matrix) } in
  forall(i in index_set(kind))(assert(kind[i] in known,
    "disjunctive_setups: item \(i) of kind is \(kind[i]), but " ++ argument
    ++ " has rows and columns only for \(known)"));
