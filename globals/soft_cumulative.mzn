% A resource whose limit may be exceeded, at a cost.
%
% Task i runs over [s[i], s[i] + d[i]) and uses r[i]. A task whose start is absent takes nothing.
% Arrays are matched by position, whatever their index sets.

include "optional_dates.mzn";
include "soft_cumulative_post.mzn";
include "soft_decimals.mzn";

% Every task lies within the first and last `boundary`, and the load never exceeds `capacity`.
% Period j is [boundary[j], boundary[j + 1]). Its `cost` is the peak ("max"), the area ("sum") or
% the sum of the squares ("squares") of the load above `limit[j]`, as `measure` says. `total` is the
% "max" or "sum" of the costs.
predicate soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, var int: total, string: measure, string: aggregate) =
  soft_cumulative(s, d, r, capacity, boundary, limit, cost, total, measure, aggregate,
                  soft_default_decomposition());

predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, var int: total, string: measure, string: aggregate) =
  soft_cumulative(s, d, r, capacity, boundary, limit, cost, total, measure, aggregate,
                  soft_default_decomposition());

% The priced form: `total` is the sum of each period's cost times its price. No hard capacity.
predicate soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of int: boundary, array[int] of int: limit,
    array[int] of int: price, var int: total, string: measure) =
  soft_cumulative(s, d, r, boundary, limit, price, total, measure, soft_default_decomposition());

predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of int: boundary, array[int] of int: limit,
    array[int] of int: price, var int: total, string: measure) =
  soft_cumulative(s, d, r, boundary, limit, price, total, measure, soft_default_decomposition());

% The same, with prices and a total that need not be whole.
predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of int: boundary, array[int] of int: limit,
    array[int] of float: price, var float: total, string: measure) =
  soft_cumulative(s, d, r, boundary, limit, price, total, measure, soft_default_decomposition());

% The short form: `area` is the area of the load above `limit`. No horizon, no hard capacity.
predicate soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: limit, var int: area) =
  soft_cumulative(s, d, r, limit, area, soft_default_decomposition());

predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, int: limit, var int: area) =
  soft_cumulative(s, d, r, limit, area, soft_default_decomposition());

% Each form takes a last argument that names a decomposition: "time", "task" or "linear". "auto" is
% the solver's own constraint if it has one, and else a choice by size. This sets it for the calls
% that name none, as in -D 'soft_cumulative_decomposition = "task"'.
opt string: soft_cumulative_decomposition;

function string: soft_default_decomposition() =
  if absent(soft_cumulative_decomposition) then "auto" else deopt(soft_cumulative_decomposition) endif;

predicate soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, var int: total, string: measure, string: aggregate,
    string: decomposition) =
  soft_checked(array1d(s), array1d(d), array1d(r), [true | x in s], capacity, array1d(boundary),
               array1d(limit), array1d(cost), total, measure, aggregate, decomposition);

predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, var int: total, string: measure, string: aggregate,
    string: decomposition) =
  soft_checked(opt_dates_or_zero(s), array1d(d), array1d(r), [occurs(x) | x in s], capacity,
               array1d(boundary), array1d(limit), array1d(cost), total, measure, aggregate,
               decomposition);

predicate soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of int: boundary, array[int] of int: limit,
    array[int] of int: price, var int: total, string: measure, string: decomposition) =
  soft_priced_checked(array1d(s), array1d(d), array1d(r), [true | x in s], array1d(boundary),
                      array1d(limit), array1d(price), total, measure, decomposition);

predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of int: boundary, array[int] of int: limit,
    array[int] of int: price, var int: total, string: measure, string: decomposition) =
  soft_priced_checked(opt_dates_or_zero(s), array1d(d), array1d(r), [occurs(x) | x in s],
                      array1d(boundary), array1d(limit), array1d(price), total, measure,
                      decomposition);

predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of int: boundary, array[int] of int: limit,
    array[int] of float: price, var float: total, string: measure, string: decomposition) =
  if soft_check_tasks("soft_cumulative", opt_dates_or_zero(s), array1d(d), array1d(r), decomposition)
     /\ soft_check_boundary(array1d(boundary)) /\ soft_check_measure(measure)
     /\ soft_check_numbers("limit", array1d(limit), array1d(boundary))
     /\ soft_check_numbers("price", array1d(price), array1d(boundary))
  then
    soft_decimal_post(opt_dates_or_zero(s), array1d(d), array1d(r), [occurs(x) | x in s],
                      array1d(boundary), array1d(limit), array1d(price), total, measure,
                      decomposition)
  endif;

predicate soft_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: limit, var int: area, string: decomposition) =
  soft_area_checked(array1d(s), array1d(d), array1d(r), [true | x in s], limit, area, decomposition);

predicate soft_cumulative(array[int] of var opt int: s, array[int] of var int: d,
    array[int] of var int: r, int: limit, var int: area, string: decomposition) =
  soft_area_checked(opt_dates_or_zero(s), array1d(d), array1d(r), [occurs(x) | x in s], limit, area,
                    decomposition);

predicate soft_checked(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: capacity,
    array[int] of int: boundary, array[int] of int: limit, array[int] of var int: cost,
    var int: total, string: measure, string: aggregate, string: decomposition) =
  if soft_check_tasks("soft_cumulative", s, d, r, decomposition)
     /\ soft_check_periods(capacity, boundary, limit, length(cost))
     /\ soft_check_measure(measure)
     /\ soft_check_name("soft_cumulative", "aggregate", aggregate, ["max", "sum"])
  then
    soft_post(s, d, r, present, capacity, boundary, limit, cost, total, measure, aggregate,
              decomposition)
  endif;

predicate soft_priced_checked(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, array[int] of int: boundary,
    array[int] of int: limit, array[int] of int: price, var int: total, string: measure,
    string: decomposition) =
  if soft_check_tasks("soft_cumulative", s, d, r, decomposition) /\ soft_check_boundary(boundary)
     /\ soft_check_numbers("limit", limit, boundary) /\ soft_check_numbers("price", price, boundary)
     /\ soft_check_measure(measure) /\ soft_check_size(r, boundary, price, measure)
  then
    soft_priced_post(s, d, r, present, boundary, limit, price, total, measure, decomposition)
  endif;

predicate soft_area_checked(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, array[int] of var bool: present, int: limit, var int: area,
    string: decomposition) =
  if soft_check_tasks("soft_cumulative", s, d, r, decomposition)
     /\ assert(limit >= 0, "soft_cumulative: limit must not be negative, but is \(limit)")
  then
    soft_area_post(s, d, r, present, limit, area, decomposition)
  endif;
