% The "task" decomposition: the load wherever it can change (De Clercq, decompositions 3 and 4).
% Its size is tasks x (tasks + periods), whatever the horizon.
%
% A peak lies where a task or a period starts. An area also needs the tasks' ends, and the time from
% each of these events to the next.

include "soft_by_time.mzn";

predicate soft_by_task(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, int: capacity, array[int] of int: boundary, array[int] of int: limit,
    array[int] of var int: cost, string: measure) =
  let {
    set of int: Period = index_set(limit);
    array[int] of var int: date = s ++ [boundary[j] | j in Period]
      ++ [s[i] + d[i] | i in index_set(s) where measure != "max"];
    set of int: Event = index_set(date);
    array[Event] of var int: load = [soft_load_at(s, d, r, x) | x in date];
    array[Event, Period] of var bool: during = array2d(Event, Period,
      [boundary[j] <= date[k] /\ date[k] < boundary[j + 1] | k in Event, j in Period]);
    array[Event] of var int: over =
      [max(0, load[k] - soft_limit_during(limit, [during[k, j] | j in Period])) | k in Event];
  } in
  forall(x in load)(x <= capacity)
  /\ if measure = "max" then
       forall(j in Period)(cost[j] = max(k in Event)(during[k, j] * over[k]))
     else
       let {
         array[Event] of var int: area =
           [soft_weigh(over[k], measure) * soft_wait(date, k, boundary) | k in Event];
       } in
       forall(j in Period)(cost[j] = sum(k in Event)(during[k, j] * area[k]))
     endif;

% The limit of the one period marked in `during`, or the highest limit if none is.
function var int: soft_limit_during(array[int] of int: limit, array[int] of var bool: during) =
  let {
    var min(limit)..max(limit): found =
      max(limit) - sum(j in index_set(limit))((max(limit) - limit[j]) * during[j]);
  } in found;

% The time from event k to the next. Of events that share a date, all but the last wait 0.
function var int: soft_wait(array[int] of var int: date, int: k, array[int] of int: boundary) =
  let {
    int: span = max(boundary) - min(boundary);
    var 0..max(j in 2..length(boundary))(boundary[j] - boundary[j - 1]): wait =
      min([max(boundary)] ++ [date[l] + span * (date[l] + bool2int(l > k) <= date[k])
                              | l in index_set(date) where l != k]) - date[k];
  } in wait;
