% Floats that follow from integers, with bounds that are a little wider than their own.
%
% MiniZinc settles a comparison by itself if the bounds seem to decide it, and it computes those in
% floats. With exact ones, it would take max(0.1 * x, 0.0) <= 0.3 for false if x is in 3..5.

function set of float: pyfz_widened(float: low, float: high) =
  let { float: room = 1e-11 * max(abs(low), abs(high)) } in low - room..high + room;

% MiniZinc 2.6 also aborts on some uses of its own int2float.
predicate pyfz_int2float(var int: x, var float: y);

function var float: int2float(var int: x) :: promise_total =
  if has_bounds(x) then
    let {
      var pyfz_widened(lb(x), ub(x)): y :: is_defined_var;
      constraint pyfz_int2float(x, y) :: defines_var(y);
    } in y
  else
    let { var float: y :: is_defined_var; constraint pyfz_int2float(x, y) :: defines_var(y) } in y
  endif;

% The standard library's lookups end in these, which it has only for tables of variables. MiniZinc
% warns unless the parameters have the same names as there.
function var float: element_t(var int: idx, array[int] of float: x) :: promise_total =
  if length(x) = 0 then 0.0
  else
    let {
      var pyfz_widened(min(x), max(x)): y :: is_defined_var;
      constraint idx in index_set(x);
      constraint array_var_float_element_nonshifted(idx, x, y) :: defines_var(y);
    } in y
  endif;

function var float: element_t(var int: idx1, var int: idx2, array[int, int] of float: x)
  :: promise_total =
  if length(x) = 0 then 0.0
  else
    let {
      var pyfz_widened(min(x), max(x)): y :: is_defined_var;
      constraint idx1 in index_set_1of2(x) /\ idx2 in index_set_2of2(x);
      constraint array_var_float_element2d_nonshifted(idx1, idx2, x, y) :: defines_var(y);
    } in y
  endif;

% These may be given a place outside the table. Their caller then does not use the value.
function var float: element_mt(var int: idx, array[int] of float: x) :: promise_total =
  element_t(pyfz_within(idx, index_set(x)), x);

function var float: element_mt(var int: idx1, var int: idx2, array[int, int] of float: x)
  :: promise_total =
  element_t(pyfz_within(idx1, index_set_1of2(x)), pyfz_within(idx2, index_set_2of2(x)), x);

function var int: pyfz_within(var int: place, set of int: places) :: promise_total =
  max(min(places), min(place, max(places)));
