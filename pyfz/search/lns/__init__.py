"""Large neighbourhood search (LNS): keep most of a solution, and search the rest again."""
