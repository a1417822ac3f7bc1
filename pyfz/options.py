"""The settings of one run, as the flags of `fzn-pyfz` give them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Options(NamedTuple):
    all_solutions: bool = False
    """List every solution; when optimising, report each improvement."""
    intermediate: bool = False
    """When optimising, report each improvement."""
    solutions: int | None = None
    """Stop after so many solutions; 0 means no limit."""
    free_search: bool = False
    workers: int = 1
    seed: int = 0
    time_limit: float | None = None
    """In seconds."""
    rules: Mapping[str, str] = {}
    """From a family, such as "cumulative", to "auto" or a comma-separated list of its rules."""
    lp_depth: int = 0
    """Run the `lp` rule, if chosen, under up to so many decisions; 0 means only before search."""
    lp_cuts: bool = False
    plugins: Sequence[str] = ()
    """Each a `.py` file or a module's name."""
    cluster: str | None = None
    """The address of a Dask scheduler, whose workers then do the search."""
    rel_gap: float | None = None
    """Stop once the objective is within this share of the bound, such as 0.01."""
    stall: float | None = None
    """Stop once the best solution has stood for so many seconds."""
