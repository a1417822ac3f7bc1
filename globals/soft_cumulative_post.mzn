% Sends a checked call to the solver's hook or to a named decomposition. Arrays are 1-based.
%
% A reified call posts the constraint outright, on new costs and loosened until every schedule
% satisfies it, and then compares. So hooks and decompositions are only ever posted at the root.

include "fzn_soft_cumulative.mzn";
include "fzn_soft_cumulative_area.mzn";
include "fzn_soft_cumulative_priced.mzn";
include "soft_decompositions.mzn";

predicate soft_post(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r,
    array[int] of var bool: present, int: capacity, array[int] of int: boundary,
    array[int] of int: limit, array[int] of var int: cost, var int: total, string: measure,
    string: aggregate, string: decomposition) =
  if decomposition = "auto" then
    fzn_soft_cumulative(s, d, r, present, capacity, boundary, limit, cost, total, measure, aggregate)
  else
    soft_decomposed(s, d, r, present, capacity, boundary, limit, cost, total, measure, aggregate,
                    decomposition)
  endif;

predicate soft_post_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: capacity,
    array[int] of int: boundary, array[int] of int: limit, array[int] of var int: cost,
    var int: total, string: measure, string: aggregate, string: decomposition, var bool: holds) =
  let {
    set of int: Task = index_set(s);
    set of int: Period = index_set(limit);
    int: first = min(boundary);
    int: last = max(boundary);
    int: roof = max(capacity, soft_highest_load(r));
    int: most = soft_most(roof, last - first, measure);
    array[Task] of var bool: inside = [first <= s[i] /\ s[i] + d[i] <= last | i in Task];
    array[Task] of var bool: counted = [present[i] /\ inside[i] | i in Task];
    array[Period] of var 0..most: true_cost;
    var 0..if measure = "max" then most * card(Period) else most endif: true_total;
    var 0..roof - capacity: excess;
  } in
  soft_post(s, d, r, counted, roof, boundary, limit, true_cost, true_total, measure, aggregate,
            decomposition)
  /\ if roof > capacity then
       soft_post(s, d, r, counted, roof, [first, last], [capacity], [excess], excess, "max", "max",
                 decomposition)
     endif
  /\ (holds <-> forall(i in Task)(present[i] -> inside[i]) /\ excess = 0
                /\ forall(j in Period)(cost[j] = true_cost[j]) /\ total = true_total);

predicate soft_priced_post(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of int: price, var int: total, string: measure,
    string: decomposition) =
  if decomposition = "auto" then
    fzn_soft_cumulative_priced(s, d, r, present, boundary, limit, price, total, measure)
  else
    soft_priced_decomposed(s, d, r, present, boundary, limit, price, total, measure, decomposition)
  endif;

predicate soft_priced_post_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of int: price, var int: total, string: measure,
    string: decomposition, var bool: holds) =
  let {
    set of int: Task = index_set(s);
    int: roof = soft_highest_load(r);
    array[Task] of var bool: inside =
      [min(boundary) <= s[i] /\ s[i] + d[i] <= max(boundary) | i in Task];
    var 0..sum(j in index_set(price))(
      price[j] * soft_most(roof, boundary[j + 1] - boundary[j], measure)): true_total;
  } in
  soft_priced_post(s, d, r, [present[i] /\ inside[i] | i in Task], boundary, limit, price,
                   true_total, measure, decomposition)
  /\ (holds <-> forall(i in Task)(present[i] -> inside[i]) /\ total = true_total);

predicate soft_area_post(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: limit, var int: area,
    string: decomposition) =
  if decomposition = "auto" then fzn_soft_cumulative_area(s, d, r, present, limit, area)
  else soft_area_decomposed(s, d, r, present, limit, area, decomposition)
  endif;

predicate soft_area_post_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: limit, var int: area,
    string: decomposition, var bool: holds) =
  let {
    constraint soft_check_bounded("d", d) /\ soft_check_bounded("r", r);
    var 0..sum(i in index_set(s))(ub(d[i]) * ub(r[i])): true_area;
  } in
  soft_area_post(s, d, r, present, limit, true_area, decomposition) /\ (holds <-> area = true_area);
