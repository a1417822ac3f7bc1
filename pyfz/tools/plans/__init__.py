"""A solution as a plan for people: a picture, a page or a table."""
