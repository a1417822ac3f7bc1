"""`soft_cumulative`."""
