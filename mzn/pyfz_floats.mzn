% An integer as a float, with bounds that are a little wider than its own.
%
% MiniZinc settles a comparison by itself if the bounds seem to decide it, and it computes those in
% floats. With exact ones, it would take max(0.1 * x, 0.0) <= 0.3 for false if x is in 3..5.
% MiniZinc 2.6 also aborts on some uses of its own int2float.

predicate pyfz_int2float(var int: x, var float: y);

function var float: int2float(var int: x) :: promise_total =
  if has_bounds(x) then
    let {
      float: room = 1e-11 * max(abs(lb(x)), abs(ub(x)));
      var lb(x) - room..ub(x) + room: y :: is_defined_var;
      constraint pyfz_int2float(x, y) :: defines_var(y);
    } in y
  else
    let { var float: y :: is_defined_var; constraint pyfz_int2float(x, y) :: defines_var(y) } in y
  endif;
