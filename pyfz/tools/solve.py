"""`pyfz solve`: a project or job-shop file, from its text to a schedule."""

import json
from argparse import Namespace

from pyfz.flatzinc.output import format_statistics
from pyfz.flatzinc.run import Run
from pyfz.tools.formats import read_instance
from pyfz.tools.formats.instance import Instance
from pyfz.tools.formats.model import to_flatzinc
from pyfz.tools.solving import STATUS_WORDS, search, verdict


def solve(arguments: Namespace) -> int:
    instance = read_instance(arguments.model, arguments.format)

    def announce(run: Run) -> None:
        if run.reports_each() and not arguments.json:
            print(f"found {run.objective()} after {run.store.clock.elapsed():.2f} s", flush=True)

    run, status = search(to_flatzinc(instance), arguments, announce)
    values = {name: [*map(int, own)] for name, own in run.values().items()}
    starts = values.get("start")
    if arguments.json:
        answer = {"status": STATUS_WORDS[status], "makespan": run.objective(), "bound": run.bound()}
        extra = {"statistics": run.statistics()} if arguments.statistics else {}
        modes = {"mode": values.get("mode")} if instance.has_modes() else {}
        print(json.dumps({**answer, "start": starts, **modes, **extra}))
        return 0
    if starts is not None:
        print(_timetable(instance, starts, values.get("mode", [1] * len(starts))))
        print(f"makespan {verdict(run, status)}")
    else:
        print(f"{STATUS_WORDS[status]}: {verdict(run, status)}")
    if arguments.statistics:
        print(format_statistics(run.statistics()), end="")
    return 0


def _timetable(instance: Instance, starts: list[int], modes: list[int]) -> str:
    """A shop's rows end with the machine, and a project's with the mode if there is a choice."""
    is_shop = len(instance.labels[0]) == 2
    rows: list[list[object]] = [[*(("job", "step") if is_shop else ("task",)), "start", "end"]]
    endings = [""]
    for task, label, start, number in zip(
        instance.tasks, instance.labels, starts, modes, strict=True
    ):
        mode = task.modes[number - 1]
        rows.append([*label, start, start + mode.duration])
        if is_shop:
            endings.append(f"  {instance.resource_names[min(mode.uses)]}")
        else:
            endings.append(f"  mode {number}" * instance.has_modes())
    width = max(len(str(cell)) for row in rows for cell in row)
    return "\n".join(
        " ".join(f"{cell:>{width}}" for cell in row) + ending
        for row, ending in zip(rows, endings, strict=True)
    )
