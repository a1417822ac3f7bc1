"""A solution as a plan to hand over: reading it, and writing it as a page, a table or a picture."""
