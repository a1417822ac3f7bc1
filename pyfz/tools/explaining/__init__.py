"""The parts of `pyfz explain`."""
