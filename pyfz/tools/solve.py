"""`pyfz solve`: a project or job-shop file, from its text to a schedule."""

import json
from argparse import Namespace

from pyfz.core.errors import InputError
from pyfz.flatzinc.output import format_statistics
from pyfz.flatzinc.run import Run, Status
from pyfz.tools.instance_model import to_flatzinc
from pyfz.tools.instances import Instance, read_instance
from pyfz.tools.solving import search, verdict

_WORDS = {
    Status.COMPLETE: "optimal",
    Status.SATISFIED: "feasible",
    Status.UNSATISFIABLE: "unsatisfiable",
    Status.UNKNOWN: "unknown",
}


def solve(arguments: Namespace) -> int:
    if arguments.model.endswith((".mzn", ".dzn", ".fzn")):
        raise InputError(f"{arguments.model} is for MiniZinc: use `minizinc --solver pyfz`")
    instance = read_instance(arguments.model, arguments.format)

    def announce(run: Run) -> None:
        if run.reports_each() and not arguments.json:
            print(f"found {run.objective()} after {run.store.clock.elapsed():.2f} s", flush=True)

    run, status = search(to_flatzinc(instance), arguments, announce)
    starts = run.values()["start"] if run.progress.solutions else None
    if arguments.json:
        answer = {"status": _WORDS[status], "makespan": run.objective(), "bound": run.bound()}
        extra = {"statistics": run.statistics()} if arguments.statistics else {}
        print(json.dumps({**answer, "start": starts, **extra}))
        return 0
    if starts is not None:
        print(_timetable(instance, starts))
        print(f"makespan {verdict(run, status)}")
    else:
        print(f"{_WORDS[status]}: {verdict(run, status)}")
    if arguments.statistics:
        print(format_statistics(run.statistics()), end="")
    return 0


def _timetable(instance: Instance, starts: list[int]) -> str:
    shop = len(instance.shape) == 2
    rows: list[list[object]] = [[*(("job", "step") if shop else ("task",)), "start", "end"]]
    for k, (task, start) in enumerate(zip(instance.tasks, starts, strict=True)):
        position = divmod(k, instance.shape[1]) if shop else (k,)
        rows.append([*(index + 1 for index in position), start, start + task.duration])
    width = max(len(str(cell)) for row in rows for cell in row)
    machines = [
        f"  {instance.resource_names[min(task.uses)]}" if shop else "" for task in instance.tasks
    ]
    return "\n".join(
        " ".join(f"{cell:>{width}}" for cell in row) + machine
        for row, machine in zip(rows, ["", *machines], strict=True)
    )
