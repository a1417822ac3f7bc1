predicate fzn_reservoir_level(array[int] of var int: time, array[int] of var int: change,
  array[int] of var bool: present, int: least, int: most);
