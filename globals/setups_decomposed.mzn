% A task's rank counts those that start before it, and neighbours differ by 1 in rank. Its size is
% O(n * n).

predicate setups_decomposed(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup,
    array[int] of int: price, var int: total) =
  let {
    set of int: Task = index_set(s);
    int: kinds = max([0] ++ kind);
    array[Task] of var int: rank = [sum(i in Task where i != j)(present[i] /\ s[i] < s[j]) | j in Task];
    array[Task, Task] of var bool: follows = array2d(Task, Task,
      [i != j /\ present[i] /\ present[j] /\ rank[j] = rank[i] + 1 | i, j in Task]);
  } in
  forall(i in Task)(d[i] >= present[i])
  /\ forall(i, j in Task where i < j)(
       present[i] /\ present[j] -> s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i])
  /\ forall(i, j in Task)(follows[i, j] -> s[i] + d[i] + setup[(kind[i] - 1) * kinds + kind[j]] <= s[j])
  /\ total = sum(i, j in Task)(price[(kind[i] - 1) * kinds + kind[j]] * follows[i, j]);
