"""The constraints that any model may have: arithmetic, logic and the usual globals."""
