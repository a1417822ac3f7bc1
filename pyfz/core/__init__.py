"""The engine: variables, the trail that undoes their changes, and propagation to a fixpoint."""
