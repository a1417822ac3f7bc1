% The search annotations of models that were written for Gecode. docs/search.md says which pyfz
% follows. The others get a warning.

annotation random;
annotation afc_min;
annotation afc_max;
annotation afc_size_min;
annotation afc_size_max;
annotation action_min;
annotation action_max;
annotation action_size_min;
annotation action_size_max;
annotation activity_min;
annotation activity_max;
annotation activity_size_min;
annotation activity_size_max;
annotation chb_min;
annotation chb_max;
annotation chb_size_min;
annotation chb_size_max;

annotation int_assign(array[int] of var int: variables, ann: choice);
annotation int_default_search(ann: selection, ann: choice);
annotation bool_default_search(ann: selection, ann: choice);
annotation set_default_search(ann: selection, ann: choice);
annotation float_default_search(ann: selection, ann: choice);

annotation relax_and_reconstruct(array[int] of var int: variables, int: kept_percent,
  array[int] of int: first_values);
