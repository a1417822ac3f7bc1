"""Measurements of pyfz beside its peers. Run each as `python -m benchmarks.NAME`."""

import sys
from pathlib import Path

# They are run from the checkout, whose own pyfz is interpreted. An installed one must come first.
sys.path.sort(key=lambda entry: Path(entry).resolve() == Path(__file__).resolve().parent.parent)
