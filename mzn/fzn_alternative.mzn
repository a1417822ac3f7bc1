% The present option equals the whole task. Said so, and not through minima and maxima over all the
% options, pyfz can tell that they are the modes of one task.

predicate fzn_alternative(var opt int: span_start, var int: span_duration,
    array[int] of var opt int: start, array[int] of var int: duration) =
  sum(each in start)(occurs(each)) = occurs(span_start)
  /\ (absent(span_start) -> span_duration = 0)
  /\ forall(i in index_set(start))(
       occurs(start[i]) -> deopt(start[i]) = deopt(span_start) /\ duration[i] = span_duration);
