"""`pyfz compare`: several solvers, or choices of rules, on the same model and data."""

import os
import tempfile
from argparse import Namespace
from collections.abc import Generator
from contextlib import closing, suppress
from pathlib import Path

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from pyfz.core.errors import InputError
from pyfz.tools.comparing.entrants import Entrant, prepare, split_solvers
from pyfz.tools.comparing.records import Records
from pyfz.tools.comparing.report import print_runs, print_summary
from pyfz.tools.comparing.resuming import read_records
from pyfz.tools.comparing.running import carry_out, goal_of
from pyfz.tools.comparing.trials import Trial, by_instance, contradictions
from pyfz.tools.files import PICTURES, require_files, require_output
from pyfz.tools.flatten import definitions, inputs_for
from pyfz.tools.sources import gather
from pyfz.tools.terminal import console
from pyfz.tools.transcoding import warn_of_code_page

DEFAULT_SOLVERS = "pyfz,gecode,chuffed"

Instances = dict[str, list[str]]
"""By name, each with all its files."""

Outcomes = Generator[tuple[Trial, str], None, None]
"""Each trial as it ends, with any note. One that could not be run has no status."""


def compare(arguments: Namespace) -> int:
    """Fails if answers contradict each other or a solver reports an error."""
    _check(arguments)
    instances = _instances(arguments)
    labels = split_solvers(",".join(arguments.solvers or [DEFAULT_SOLVERS]))
    is_resumed = arguments.resume and os.path.exists(arguments.csv)
    records = read_records(arguments.csv) if is_resumed else Records()
    trials = _earlier(records, arguments, instances, labels)
    done = {(trial.instance, trial.solver) for trial in trials}
    wanted = [Trial(name, x) for name in instances for x in labels if (name, x) not in done]
    try:
        _run_all(arguments, instances, wanted, trials, records)
    finally:  # also when interrupted
        _show(arguments, trials)
    if not trials:
        raise InputError(
            "none of the solvers is installed; `minizinc --solvers` lists those that are"
        )
    return int(
        any(x.error or contradictions(x, group) for group in by_instance(trials) for x in group)
    )


def _check(arguments: Namespace) -> None:
    if not arguments.model.lower().endswith(".mzn"):
        raise InputError(f"{arguments.model}: compare takes a .mzn model first, then its data")
    if min(arguments.time_limit, arguments.parallel, arguments.random_seed) < 0:
        raise InputError("-t, -p and -r take whole numbers from 0 up")
    if arguments.resume and not arguments.csv:
        raise InputError("--resume needs --csv, the file to go on from")
    require_files([arguments.model, *arguments.data])
    for path in filter(None, (arguments.plot, arguments.summary_plot)):
        require_output(path, PICTURES)
    if arguments.csv:
        require_output(arguments.csv)


def _instances(arguments: Namespace) -> Instances:
    """Each data file is one."""
    model = [arguments.model, *(path for path in arguments.data if path.endswith(".mzn"))]
    files = [path for path in dict.fromkeys(arguments.data) if path not in model]
    names = [Path(path).name for path in files]
    distinct = names if len(set(names)) == len(files) else files
    instances = {name: [*model, path] for name, path in zip(distinct, files, strict=True)}
    instances = instances or {Path(arguments.model).name: model}
    return {name: list(map(os.path.abspath, paths)) for name, paths in instances.items()}


def _earlier(
    records: Records, arguments: Namespace, instances: Instances, labels: list[str]
) -> list[Trial]:
    """The runs to keep. One that failed is made again, if it is asked for again."""
    trials = records.trials()
    maximises = bool(trials) and _maximises(arguments, instances)
    for trial in trials:
        trial.maximises = maximises
    return [x for x in trials if not (x.error and x.instance in instances and x.solver in labels)]


def _maximises(arguments: Namespace, instances: Instances) -> bool:
    """MiniZinc is asked about the first instance that it can read."""
    with tempfile.TemporaryDirectory() as folder:
        own = prepare("pyfz", {}, Path(folder))
        assert own is not None
        for files in instances.values():
            probe = Trial("", "")
            with suppress(InputError), inputs_for(files, arguments) as inputs:
                goal_of(probe, [*own.words, *inputs.words])
                if not probe.error:
                    return probe.maximises
    return False


def _run_all(
    arguments: Namespace,
    instances: Instances,
    wanted: list[Trial],
    trials: list[Trial],
    records: Records,
) -> None:
    """A trial joins `trials`, and the CSV file, as it ends."""
    shared = {
        "-f": ["-f"] * arguments.free_search,
        "-p": ["-p", str(arguments.parallel)] if arguments.parallel > 1 else [],
        "-r": ["-r", str(arguments.random_seed)] if arguments.random_seed else [],
        "--relGap": ["--relGap", str(arguments.relGap)] if arguments.relGap else [],
        "--stall": ["--stall", str(arguments.stall)] if arguments.stall else [],
    }
    places = {(x.instance, x.solver): k for k, x in enumerate(trials + wanted)}
    errors, notes = console(stderr=True), {""}
    run = _on_a_cluster if arguments.cluster else _here
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with (
        Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bar,
        closing(run(arguments, instances, wanted, shared)) as outcomes,
    ):
        task = bar.add_task("", total=len(wanted))
        for trial, note in outcomes:
            if note not in notes:
                notes.add(note)
                errors.print(f"note: {note}")
            trials += [trial] if trial.status else []
            trials.sort(key=lambda each: places[each.instance, each.solver])
            if arguments.csv and trial.status:
                records.write(trials, arguments.csv)
            bar.advance(task)


def _here(
    arguments: Namespace, instances: Instances, wanted: list[Trial], shared: dict[str, list[str]]
) -> Outcomes:
    with tempfile.TemporaryDirectory() as folder:
        labels = dict.fromkeys(trial.solver for trial in wanted)
        entrants = {label: prepare(label, shared, Path(folder)) for label in labels}
        for trial in wanted:
            entrant = entrants[trial.solver]
            if entrant is None:
                trial.status = ""
                yield trial, f"skipping {trial.solver.split()[0]}, which is not installed"
            else:
                _run_one(trial, entrant, instances[trial.instance], arguments)
                yield trial, entrant.note


def _run_one(trial: Trial, entrant: Entrant, files: list[str], arguments: Namespace) -> None:
    """A file that cannot be read fails this run, and not the whole comparison."""
    try:
        with inputs_for(files, arguments) as inputs:
            carry_out(trial, entrant, inputs.words, arguments.time_limit)
            trial.error = inputs.with_own_paths(trial.error)
    except InputError as fault:
        trial.status, trial.error = "error", str(fault)


def _on_a_cluster(
    arguments: Namespace, instances: Instances, wanted: list[Trial], shared: dict[str, list[str]]
) -> Outcomes:
    from pyfz.tools.comparing.spreading import Heat, spread

    sources = {name: gather(files, arguments.include) for name, files in instances.items()}
    for each in sources.values():
        for path in each.guessed:
            warn_of_code_page(path)
    flags = definitions(arguments)
    heats = [Heat(x, shared, sources[x.instance], flags, arguments.time_limit) for x in wanted]
    yield from spread(arguments.cluster, heats)


def _show(arguments: Namespace, trials: list[Trial]) -> None:
    if trials and (arguments.plot or arguments.summary_plot):
        from pyfz.tools.comparing.charts import plot_progress, plot_summary

        for path, plot in ((arguments.plot, plot_progress), (arguments.summary_plot, plot_summary)):
            if path:
                plot(trials, path)
    if trials:
        print_runs(trials)
    if len(by_instance(trials)) > 1:
        print_summary(trials)
