% The priced form with float prices. Those with a few decimals are scaled to the integer form.

include "soft_cumulative_post.mzn";

% The prices of the integer form that has this annotation are so many times the model's.
annotation soft_price_scale(int: scale);

predicate soft_decimal_post(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of float: price, var float: total, string: measure,
    string: decomposition) =
  total = soft_decimal_total(s, d, r, present, boundary, limit, price, measure, decomposition);

predicate soft_decimal_post_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of float: price, var float: total, string: measure,
    string: decomposition, var bool: holds) =
  let {
    set of int: Task = index_set(s);
    array[Task] of var bool: inside =
      [min(boundary) <= s[i] /\ s[i] + d[i] <= max(boundary) | i in Task];
    var float: true_total = soft_decimal_total(s, d, r, [present[i] /\ inside[i] | i in Task],
                                               boundary, limit, price, measure, decomposition);
  } in
  holds <-> forall(i in Task)(present[i] -> inside[i]) /\ total = true_total;

function var float: soft_decimal_total(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of float: price, string: measure,
    string: decomposition) :: promise_total =
  let {
    set of int: Period = index_set(limit);
    int: roof = soft_highest_load(r);
    array[Period] of int: most = [soft_most(roof, boundary[j + 1] - boundary[j], measure) | j in Period];
    float: dearest = sum(j in Period)(price[j] * max(1, most[j]));
    array[int] of int: scales = [scale | scale in [1, 10, 100, 1000, 10000, 100000, 1000000]
      where scale * dearest < 1e15 /\ forall(x in price)(abs(scale * x - round(scale * x)) <= 1e-13 * scale * x)];
  } in
  if length(scales) > 0 then
    let {
      array[Period] of int: whole = [round(scales[1] * x) | x in price];
      var 0..sum(j in Period)(whole[j] * most[j]): total;
      constraint soft_priced_post(s, d, r, present, boundary, limit, whole, total, measure,
                                  decomposition) :: soft_price_scale(scales[1]);
    } in total / scales[1]
  else
    let {
      array[Period] of var int: cost = [let { var 0..most[j]: own } in own | j in Period];
      var 0..sum(most): unpriced;
      constraint soft_post(s, d, r, present, roof, boundary, [min(x, roof) | x in limit], cost,
                           unpriced, measure, "sum", decomposition);
    } in sum(j in Period)(price[j] * cost[j])
  endif;
