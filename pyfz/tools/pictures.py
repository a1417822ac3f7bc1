"""What the commands that draw have in common."""

import warnings
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure

from pyfz.core.errors import InputError

FORMATS = (".png", ".svg", ".pdf")
WIDTH = 10.0
"""In inches."""


def require_folder(path: str) -> None:
    """Refuse a place that cannot be written to before the work is done, not after."""
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: there is no folder {Path(path).parent}")


def require_picture(path: str) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"{path}: a picture's name must end in {', '.join(FORMATS)}")
    require_folder(path)


def new_figure(height: float) -> Figure:
    rcParams["text.parse_math"] = False  # a name may hold a dollar sign
    rcParams["font.size"] = 9
    rcParams["svg.fonttype"] = "none"  # text stays text
    rcParams["axes.spines.top"] = rcParams["axes.spines.right"] = False
    return Figure(figsize=(WIDTH, height), dpi=120, layout="constrained")


def save(figure: Figure, path: str) -> None:
    with warnings.catch_warnings(action="ignore"):  # one for each glyph that the font lacks
        figure.savefig(path)
