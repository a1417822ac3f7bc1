"""Measurements of pyfz beside its peers. Run each as `python -m benchmarks.NAME`."""
