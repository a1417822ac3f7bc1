% At every date t, initial + sum(i where time[i] <= t)(change[i]) lies in low..high. Absent events
% change nothing. Arrays are matched by position, whatever their index sets.

include "fzn_reservoir_level.mzn";
include "optional_dates.mzn";
include "reservoir_decomposed.mzn";

% The limits of the constraint that has this annotation count from that level.
annotation reservoir_initial(int: level);

predicate reservoir_level(array[int] of var opt int: time, array[int] of var int: change,
    int: initial, int: low, int: high) =
  if assert(length(change) = length(time), "reservoir_level: change has length \(length(change)), "
                                           ++ "but time has length \(length(time))")
     /\ assert(low <= high, "reservoir_level: low is \(low), which is above high, \(high)")
     /\ initial in low..high
  then
    fzn_reservoir_level(opt_dates_or_zero(time), array1d(change), [occurs(x) | x in time],
                        low - initial, high - initial) :: reservoir_initial(initial)
  else
    trace("reservoir_level cannot hold: initial is \(initial), outside \(low)..\(high)\n", false)
  endif;

predicate fzn_reservoir_level_reif(array[int] of var int: time, array[int] of var int: change,
    array[int] of var bool: present, int: least, int: most, var bool: holds) =
  holds <-> reservoir_decomposed(time, change, present, least, most);
