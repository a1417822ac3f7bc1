include "pyfz_value_precede_chain.mzn";

predicate fzn_seq_precede_chain_int(array[int] of var int: xs) =
  let {
    int: most = min(length(xs),
      max([0] ++ [if has_bounds(x) then ub(x) else length(xs) endif | x in xs]))
  } in
  forall(x in xs)(x <= most) /\ pyfz_value_precede_chain([k | k in 1..most], xs);
