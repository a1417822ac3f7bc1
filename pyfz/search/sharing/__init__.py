"""Several workers on one search, on this machine or on others. Start at `coordinator`."""
