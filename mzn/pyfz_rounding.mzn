% Rounding a float variable. A half goes away from zero.

predicate float_floor(var float: x, var int: y);

predicate float_ceil(var float: x, var int: y) = float_floor(-x, -y);

predicate float_round(var float: x, var int: y) =
  if lb(x) > -0.5 then float_floor(x + 0.5, y)
  else
    let { var 0..ceil(max(-lb(x), ub(x))): size; constraint float_floor(abs(x) + 0.5, size) } in
    y = [size, -size][1 + (x < 0.0)]
  endif;

% Before 2.7.1, MiniZinc cannot round a variable. These take an option type only so as not to clash
% with the standard functions of later versions, or with a model's own.
function var int: floor(var opt float: x) =
  let { constraint occurs(x) } in pyfz_rounded(deopt(x), "floor");
function var int: ceil(var opt float: x) =
  let { constraint occurs(x) } in pyfz_rounded(deopt(x), "ceil");
function var int: round(var opt float: x) =
  let { constraint occurs(x) } in pyfz_rounded(deopt(x), "round");

function var int: pyfz_rounded(var float: x, string: how) :: promise_total =
  let {
    var floor(lb(x)) - 1..ceil(ub(x)) + 1: y;
    constraint if how = "floor" then float_floor(x, y)
               elseif how = "ceil" then float_ceil(x, y) else float_round(x, y) endif;
  } in y;
