"""The benchmark folder: its suites, its models, its data files and the published bounds."""

import argparse
import ast
import csv
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Data = dict[str, Any]


@dataclass(frozen=True)
class Instance:
    root: Path
    suite: str
    model: str
    name: str

    @property
    def model_file(self) -> Path:
        return self.root / "models" / f"{self.model}.mzn"

    @property
    def data_file(self) -> Path:
        return self.root / "data" / self.name


def add_root_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--root",
        type=Path,
        default=Path("../shared"),
        help="the folder that holds data/ and models/ (default: %(default)s)",
    )


def suite(root: Path, name: str) -> list[Instance]:
    """The instances of a suite in `suites.csv`, or else every file in `data/rcpsp/NAME`."""
    with (root / "data" / "suites.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["suite"] == name]
    found = [Instance(root, name, row["model"], row["instance"]) for row in rows] or [
        Instance(root, name, "rcpsp", f"rcpsp/{name}/{path.name}")
        for path in sorted((root / "data" / "rcpsp" / name).glob("*.dzn"))
    ]
    if not found:
        raise SystemExit(f"no suite named {name!r} under {root}")
    return found


def best_known(root: Path) -> dict[str, tuple[int, int]]:
    """Published lower and upper bounds, by instance name."""
    with (root / "data" / "best-known.csv").open() as file:
        return {
            row["instance"]: (int(row["lower"] or 0), int(row["upper"]))
            for row in csv.DictReader(file)
        }


def read_data(path: Path) -> Data:
    """Read the integers, arrays and sets of a benchmark's data file, without MiniZinc."""
    text = re.sub(r"%.*", "", path.read_text())
    text = re.sub(r"array2d\([^\[]*(\[[^\]]*\])\s*\)", r"\1", text)
    for old, new in (("[|", "[["), ("|]", "]]"), ("|", "],["), ("{", "["), ("}", "]")):
        text = text.replace(old, new)
    pairs = (item.split("=") for item in text.split(";") if "=" in item)
    return {name.strip(): ast.literal_eval(value.strip()) for name, value in pairs}
