"""What the `pyfz` command does. Each module loads only when its command runs."""
