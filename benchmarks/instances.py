"""The suites, their models and data files, and the published bounds."""

import argparse
import ast
import csv
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Data = dict[str, Any]

MODELS = Path(__file__).parent / "models"
DATA = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Instance:
    folder: Path
    suite: str
    model: str
    name: str

    @property
    def model_file(self) -> Path:
        return MODELS / f"{self.model}.mzn"

    @property
    def data_file(self) -> Path:
        return self.folder / self.name


def add_data_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, default=DATA, help="the folder that benchmarks.prepare has filled"
    )


def rows_of(name: str) -> list[dict[str, str]]:
    """One of the tables that come with the benchmarks."""
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def suite(folder: Path, name: str) -> list[Instance]:
    """The instances of a suite in `suites.csv`, or else every file in `rcpsp/NAME`."""
    rows = [row for row in rows_of("suites.csv") if row["suite"] == name]
    found = [Instance(folder, name, row["model"], row["instance"]) for row in rows] or [
        Instance(folder, name, "rcpsp", f"rcpsp/{name}/{path.name}")
        for path in sorted((folder / "rcpsp" / name).glob("*.dzn"))
    ]
    if not (found and found[0].data_file.exists()):
        raise SystemExit(f"no suite named {name!r} in {folder}: see python -m benchmarks.prepare")
    return found


def best_known() -> dict[str, tuple[int, int]]:
    """Published lower and upper bounds, by instance name."""
    rows = rows_of("best-known.csv")
    return {row["instance"]: (int(row["lower"] or 0), int(row["upper"])) for row in rows}


def read_data(path: Path) -> Data:
    """Read the integers, arrays and sets of a benchmark's data file, without MiniZinc."""
    if not path.exists():
        raise SystemExit(f"{path} is missing: see python -m benchmarks.prepare")
    text = re.sub(r"%.*", "", path.read_text())
    text = re.sub(r"array2d\([^\[]*(\[[^\]]*\])\s*\)", r"\1", text)
    for old, new in (("[|", "[["), ("|]", "]]"), ("|", "],["), ("{", "["), ("}", "]")):
        text = text.replace(old, new)
    pairs = (item.split("=") for item in text.split(";") if "=" in item)
    return {name.strip(): ast.literal_eval(value.strip()) for name, value in pairs}
