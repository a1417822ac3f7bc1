"""`pyfz compare`: several solvers, or choices of rules, on the same model and data."""

import csv
import itertools
import os
import re
import shlex
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from pyfz.core.errors import InputError
from pyfz.flatzinc.predicates.table import FAMILIES
from pyfz.tools import pictures
from pyfz.tools.driver import find_driver, minizinc, require_files
from pyfz.tools.flatten import passed_on
from pyfz.tools.installation import PORTABLE_GLOBALS, write_configuration
from pyfz.tools.terminal import console, print_table
from pyfz.tools.trials import Trial, carry_out

HEADS = ("instance", "solver", "status", "objective", "bound", "time", "nodes")
DEFAULT_SOLVERS = "pyfz,gecode,chuffed"
MAX_PANELS = 60


class Entrant(NamedTuple):
    label: str
    solver: Any
    flags: list[str]


def compare(arguments: Namespace) -> int:
    """Fails if answers contradict each other or a solver reports an error."""
    if not arguments.model.endswith(".mzn"):
        raise InputError(f"{arguments.model}: compare takes a .mzn model first, then its data")
    if min(arguments.time_limit, arguments.parallel, arguments.random_seed) < 0:
        raise InputError("-t, -p and -r take whole numbers from 0 up")
    require_files([arguments.model, *arguments.data])
    if arguments.plot:
        pictures.require_picture(arguments.plot)
    if arguments.csv:
        pictures.require_folder(arguments.csv)
    trials: list[Trial] = []
    with tempfile.TemporaryDirectory() as folder:
        entrants = _entrants(arguments, write_configuration(Path(folder)))
        try:
            _run_all(arguments, entrants, trials)
        finally:  # also when interrupted
            if trials and arguments.plot:
                _plot(trials, arguments.plot)
            if trials:
                _report(trials)
    return int(any(trial.error or contradictions(trial, trials) for trial in trials))


def split_solvers(text: str) -> list[str]:
    """Split at the commas, except those within a list of rules."""
    labels: list[str] = []
    for piece in filter(None, map(str.strip, text.split(","))):
        flag = re.search(r"--([\w-]+)[ =]+\S+$", labels[-1]) if labels else None
        if flag and flag[1] in FAMILIES and piece.split()[0] in FAMILIES[flag[1]].names():
            labels[-1] += f",{piece}"
        else:
            labels.append(piece)
    return labels


def _entrants(arguments: Namespace, own_configuration: Path) -> list[Entrant]:
    """`pyfz` is always this copy, whether it is registered or not."""
    driver, entrants = find_driver(), []
    shared = {
        "-f": ["-f"] * arguments.free_search,
        "-p": ["-p", str(arguments.parallel)] * (arguments.parallel > 1),
        "-r": ["-r", str(arguments.random_seed)] * (arguments.random_seed != 0),
    }
    for label in split_solvers(",".join(arguments.solvers or [DEFAULT_SOLVERS])):
        try:
            name, *flags = shlex.split(label)
            if name == "pyfz":
                solver = minizinc.Solver.load(own_configuration)
            else:
                solver = minizinc.Solver.lookup(name, driver, refresh=True)
                flags += ["-I", str(PORTABLE_GLOBALS)]
        except ValueError as fault:
            raise InputError(f"--solvers: {label}: {fault}") from None
        except LookupError:
            solver = None
        # MiniZinc lists a solver whose library is missing too, and requires a flag that locates it.
        if solver is None or not set(solver.requiredFlags) <= set(flags):
            console(stderr=True).print(f"note: skipping {name}, which is not installed")
            continue
        flags += [word for flag in solver.stdFlags for word in shared.get(flag, [])]
        entrants.append(Entrant(label, solver, flags))
    if not entrants:
        raise InputError(
            "none of the solvers is installed; `minizinc --solvers` lists those that are"
        )
    return entrants


def _run_all(arguments: Namespace, entrants: list[Entrant], trials: list[Trial]) -> None:
    """Each data file is an instance. A trial joins `trials`, and the CSV file, as it ends."""
    model = [arguments.model, *(path for path in arguments.data if path.endswith(".mzn"))]
    files = [path for path in dict.fromkeys(arguments.data) if path not in model]
    names = [Path(path).name for path in files]
    distinct = names if len(set(names)) == len(files) else files
    instances = {name: [path] for name, path in zip(distinct, files, strict=True)}
    instances = instances or {Path(arguments.model).name: []}
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    label, errors = TextColumn("{task.description}", markup=False), console(stderr=True)
    with Progress(
        *columns, label, console=errors, transient=True, disable=not errors.is_terminal
    ) as bar:
        task = bar.add_task("", total=len(instances) * len(entrants))
        for (name, data), entrant in itertools.product(instances.items(), entrants):
            trial = Trial(name, entrant.label)
            bar.update(task, description=f"{trial.solver} on {trial.instance}")
            words = [*entrant.flags, *passed_on(arguments), *map(os.path.abspath, model + data)]
            carry_out(trial, entrant.solver, words, arguments.time_limit)
            trials.append(trial)
            if arguments.csv:
                write_csv(trials, arguments.csv)
            bar.advance(task)


def contradictions(trial: Trial, trials: list[Trial]) -> list[str]:
    """Those that the trial takes part in, on either side."""
    pairs = [(trial, x) for x in trials if x.instance == trial.instance]
    found = [a.contradicts(b) for pair in pairs for a, b in (pair, pair[::-1])]
    return list(dict.fromkeys(filter(None, found)))


def _cells(trial: Trial) -> list[str]:
    figures = (trial.objective, trial.bound, f"{trial.seconds:.2f}", trial.nodes)
    return [
        trial.instance,
        trial.solver,
        trial.status,
        *("" if x is None else str(x) for x in figures),
    ]


def _as_text(name: str) -> str:
    """A spreadsheet takes a cell that begins with a sign for a formula, unless it is quoted so."""
    return f"'{name}" if re.match(r"[\s=+@-]", name) else name


def write_csv(trials: list[Trial], path: str) -> None:
    rows = [[*HEADS, "note"]]
    for trial in trials:
        instance, solver, *figures = _cells(trial)
        note = trial.error or "; ".join(contradictions(trial, trials))
        rows.append([_as_text(instance), _as_text(solver), *figures, _as_text(note)])
    with open(path, "w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file).writerows(rows)


def _by_instance(trials: list[Trial]) -> list[list[Trial]]:
    return [list(group) for _, group in itertools.groupby(trials, lambda trial: trial.instance)]


def _report(trials: list[Trial]) -> None:
    groups, notes = [], []
    for group in _by_instance(trials):
        rows = [_cells(trial) for trial in group]
        for k, (row, trial) in enumerate(zip(rows, group, strict=True)):
            found = contradictions(trial, group)
            row[0], row[2] = "" if k else row[0], row[2] + " (!)" * bool(found)
            notes += [f"contradiction on {trial.instance}: {each}" for each in found]
            if trial.error:
                notes.append(f"{trial.solver} failed on {trial.instance}: {trial.error}")
        groups.append(rows)
    print_table(HEADS, groups, numeric=HEADS[3:])
    for note in dict.fromkeys(notes):
        print(note)


def _plot(trials: list[Trial], path: str) -> None:
    """The objective over time, for each instance. A star marks a proof."""
    groups = _by_instance(trials)[:MAX_PANELS]
    columns = min(len(groups), 3)
    rows = -(-len(groups) // columns)
    figure = pictures.new_figure(5 if len(groups) == 1 else 3 * rows + 0.5)
    legend = {}
    for number, group in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.set(title=group[0].instance, xlabel="seconds", ylabel="objective")
        axes.locator_params(axis="y", integer=True, min_n_ticks=1)
        for k, trial in enumerate(group):
            history = trial.history + [(trial.seconds, value) for _, value in trial.history[-1:]]
            times, values = [x for x, _ in history], [y for _, y in history]
            (legend[trial.solver],) = axes.step(times, values, where="post", color=f"C{k}")
            axes.plot(times[:-1], values[:-1], ".", color=f"C{k}")
            if trial.status == "optimal":
                axes.plot(times[-1:], values[-1:], "*", color=f"C{k}", markersize=13)
        axes.set_xlim(left=0)
    figure.legend(
        legend.values(), legend.keys(), loc="outside upper center", ncols=4, frameon=False
    )
    pictures.save(figure, path)
