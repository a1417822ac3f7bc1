"""Large neighbourhood search: keep most of a solution, and search the rest again."""
