"""What the commands that draw have in common."""

import warnings
from typing import IO

from matplotlib import rcParams
from matplotlib.figure import Figure

WIDTH = 10.0
"""In inches."""


def new_figure(height: float) -> Figure:
    rcParams["text.parse_math"] = False  # a name may hold a dollar sign
    rcParams["font.size"] = 9
    rcParams["svg.fonttype"] = "none"  # text stays text
    rcParams["axes.spines.top"] = rcParams["axes.spines.right"] = False
    return Figure(figsize=(WIDTH, height), dpi=120, layout="constrained")


def save(figure: Figure, path: str | IO[bytes]) -> None:
    with warnings.catch_warnings(action="ignore"):  # one for each glyph that the font lacks
        figure.savefig(path)
