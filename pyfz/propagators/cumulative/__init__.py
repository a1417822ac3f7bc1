"""`cumulative`: one file for each optional rule, and `post`, which picks among them."""
