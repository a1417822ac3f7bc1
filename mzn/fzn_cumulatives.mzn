% Only MiniZinc versions that have `cumulatives` read this file.

include "fzn_cumulatives_decomp.mzn";
include "pyfz_optional.mzn";

% Each machine is a cumulative over the tasks that may go to it. Its bound applies only while a
% task runs there, so a negative bound keeps all tasks off it. Lower bounds, negative uses and
% reified calls take the standard decomposition.
predicate fzn_cumulatives(array[int] of var int: start, array[int] of var int: duration,
    array[int] of var int: resource, array[int] of var int: machine,
    array[int] of var int: bound, bool: is_upper_bound, int: min_machine) =
  let { int: shift = min_machine - min(index_set(bound)) } in
  if is_upper_bound /\ lb_array(resource) >= 0 then
    forall(k in index_set(bound))(
      let { int: m = k + shift;
            set of int: T = {i | i in index_set(start) where m in dom(machine[i])} } in
      pyfz_cumulative_opt([start[i] | i in T], [duration[i] | i in T], [resource[i] | i in T],
                          [machine[i] = m | i in T], max(0, bound[k]))
      /\ forall(i in T)(bound[k] >= 0 \/ machine[i] != m \/ duration[i] = 0))
  else
    fzn_cumulatives_reif(start, duration, resource, machine, bound, is_upper_bound, min_machine, true)
  endif;

predicate fzn_cumulatives_reif(array[int] of var int: start, array[int] of var int: duration,
    array[int] of var int: resource, array[int] of var int: machine,
    array[int] of var int: bound, bool: is_upper_bound, int: min_machine, var bool: b) =
  b <-> fzn_cumulatives_decomp(start, duration, resource, machine,
    array1d(min_machine..min_machine + length(bound) - 1, bound), is_upper_bound);
