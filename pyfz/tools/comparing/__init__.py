"""The parts of `pyfz compare`."""
