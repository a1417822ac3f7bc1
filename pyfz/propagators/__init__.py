"""The constraints. Each module has its propagators and a `post_*` function that sets them up."""
