"""The CSV file of a comparison. Version 1 has no last column, `where`."""

import csv
import io
import math

from pyfz.core.errors import InputError
from pyfz.flatzinc.source import read_text
from pyfz.tools.comparing.trials import Number, Trial, by_instance, contradictions
from pyfz.tools.spreadsheet import Cell, as_written, write_rows

HEADS = ("instance", "solver", "status", "objective", "bound", "time", "nodes")
STATUSES = (
    "optimal",
    "feasible",
    "unsatisfiable",
    "unknown",
    "error",
    "unbounded",
    "unsat_or_unbounded",
)


def cells(trial: Trial) -> list[Cell]:
    figures = (trial.objective, trial.bound, f"{trial.seconds:.2f}", trial.nodes)
    return [trial.instance, trial.solver, trial.status, *("" if x is None else x for x in figures)]


def write_csv(trials: list[Trial], path: str) -> None:
    """Only a comparison on a cluster says where each run was made."""
    is_spread = any(trial.where for trial in trials)
    rows: list[list[Cell]] = [[*HEADS, "note", *["where"] * is_spread]]
    for group in by_instance(trials):
        for trial in group:
            note = trial.error or "; ".join(contradictions(trial, group))
            rows.append([*cells(trial), note, *[trial.where] * is_spread])
    write_rows(rows, path)


def read_csv(path: str) -> list[Trial]:
    """A spreadsheet may have saved it again, with semicolons or tabs."""
    try:
        text = read_text(path)
        if "\ufffd" in text:  # the names would not match, and would be written back damaged
            line = text.count("\n", 0, text.index("\ufffd")) + 1
            raise InputError(f"line {line}: this is not UTF-8; save the file as UTF-8")
        head = text.partition("\n")[0]
        reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=head.count))
        rows = [(reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
        heads = [cell.strip().lower() for cell in rows[0][1]] if rows else [*HEADS, "note"]
        if heads not in ([*HEADS, "note"], [*HEADS, "note", "where"]):
            raise InputError(
                f"line 1: pyfz compare wrote no such file: expected {','.join(HEADS)},note"
            )
        return [_trial(number, row, len(heads)) for number, row in rows[1:]]
    except (InputError, csv.Error) as fault:
        raise InputError(f"{path}: {fault}") from None


def _trial(line: int, row: list[str], width: int) -> Trial:
    def number(name: str, cell: str) -> Number | None:
        try:
            if cell.strip() and not math.isfinite(float(cell)):
                raise ValueError
            return (
                None if not cell.strip() else float(cell) if set(cell) & set(".eE") else int(cell)
            )
        except ValueError:
            raise InputError(f"line {line}: the {name} is not a number: {cell[:20]!r}") from None

    if len(row) != width:
        raise InputError(f"line {line}: expected {width} cells, not {len(row)}")
    instance, solver, status, *figures, note, where = map(as_written, [*row, ""][: len(HEADS) + 2])
    if status.strip() not in STATUSES:
        raise InputError(f"line {line}: the status is none of {', '.join(STATUSES)}")
    objective, bound, seconds, nodes = map(number, HEADS[3:], figures)
    trial = Trial(
        instance.strip(),
        solver.replace("\xa0", " ").strip(),
        status.strip(),
        objective,
        bound,
        seconds or 0.0,
        where=where,
    )
    trial.nodes = None if nodes is None else int(nodes)
    trial.error = note if trial.status == "error" else ""
    trial.history = [] if objective is None else [(trial.seconds, objective)]
    return trial
