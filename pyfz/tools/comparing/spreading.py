"""Running the trials of a comparison on a Dask cluster."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from pyfz.cluster.connection import Connection
from pyfz.cluster.link import Lost
from pyfz.cluster.within_task import is_cancelled, own_address
from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.tools.comparing.entrants import prepare
from pyfz.tools.comparing.running import carry_out
from pyfz.tools.comparing.trials import Trial
from pyfz.tools.sources import Sources

MOST_LOSSES = 5  # of one run, which is then taken to be what kills the workers
TASK_NAME = "run"  # of the backlog too, so that Dask expects a waiting run to take as long


@dataclass(frozen=True, eq=False)
class Heat:
    """One run, as a task. It carries its files, since the workers share no disk."""

    trial: Trial
    shared: dict[str, list[str]]
    sources: Sources
    flags: list[str]
    milliseconds: int

    def __call__(self) -> tuple[Trial, str] | None:
        """The trial, and any note. Its status stays empty if the solver is not installed.

        None if the run was cut short, as it is by a worker that retires.
        """
        trial = Trial(self.trial.instance, self.trial.solver, where=own_address())
        with tempfile.TemporaryDirectory() as folder:
            try:
                entrant = prepare(trial.solver, self.shared, Path(folder))
            except InputError as fault:
                trial.status, trial.error = "error", str(fault)
                return trial, ""
            if entrant is None:
                trial.status = ""
                return (
                    trial,
                    f"skipping {trial.solver.split()[0]}, which is not installed on {trial.where}",
                )
            root = str(Path(folder, "files"))
            carry_out(
                trial,
                entrant,
                self.flags + self.sources.copy_to(root),
                self.milliseconds,
                is_cancelled,
            )
            trial.error = trial.error.replace(root, "")
        return None if is_cancelled() else (trial, entrant.note)


def spread(address: str, heats: list[Heat]) -> Iterator[tuple[Trial, str]]:
    """Each run as it ends. Every thread of a worker has one at a time."""
    waiting, losses = heats[::-1], Counter[Heat]()
    running: dict[Heat, str] = {}  # with its worker
    with closing(Connection[Heat](address, TASK_NAME, Clock())) as connection:
        while waiting or running:
            try:
                workers = connection.workers()
            except Lost as fault:
                raise InputError(f"{fault}; --resume goes on from the CSV file") from None
            for worker, threads in workers.items():
                free = threads - list(running.values()).count(worker)
                for _ in range(min(free, len(waiting))):
                    heat = waiting.pop()
                    running[heat] = worker
                    connection.submit(worker, TASK_NAME, heat, heat)
            connection.set_backlog(len(waiting))
            for heat, answer in connection.receive(0.1):
                del running[heat]
                if answer is not None:
                    yield answer
                elif losses[heat] < MOST_LOSSES:
                    losses[heat] += 1
                    waiting.append(heat)
                else:
                    heat.trial.status = "error"
                    heat.trial.error = "it was lost with its worker, each time"
                    yield heat.trial, ""
