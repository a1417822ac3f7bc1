% The value of each date that occurs. That of an absent one means nothing.
function array[int] of var int: opt_dates_or_zero(array[int] of var opt int: xs) :: promise_total =
  [if is_fixed(occurs(x)) /\ not fix(occurs(x)) then 0 else deopt(x) endif | x in xs];
