% The "time" decomposition: the load at every date (De Clercq, decompositions 1 and 2).
% Its size is tasks x horizon.

function var int: soft_load_at(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, var int: date) :: promise_total =
  sum(i in index_set(s) where lb(s[i]) <= ub(date) /\ lb(date) < ub(s[i]) + ub(d[i]))(
    r[i] * (s[i] <= date /\ date < s[i] + d[i]));

% What one date adds to a cost that is no peak.
function var int: soft_weigh(var int: over, string: measure) =
  if measure = "squares" then over * over else over endif;

% The cost of a period that is so wide, and overloaded throughout by `height`.
function int: soft_most(int: height, int: width, string: measure) =
  if measure = "max" then height elseif measure = "sum" then height * width
  else height * height * width
  endif;

predicate soft_by_time(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, string: measure) =
  forall(j in index_set(limit))(
    let {
      array[int] of var int: over =
        [soft_load_at(s, d, r, t) - limit[j] | t in boundary[j]..boundary[j + 1] - 1];
    } in
    forall(x in over)(x <= capacity - limit[j])
    /\ cost[j] = if measure = "max" then max([0] ++ over)
                 else sum(x in over)(soft_weigh(max(0, x), measure))
                 endif);
