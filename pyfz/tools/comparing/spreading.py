"""Running the trials of a comparison on a Dask cluster."""

import queue
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyfz.cluster.connection import Connection, Lost, is_cancelled, own_address
from pyfz.core.errors import InputError
from pyfz.tools.comparing.entrants import prepare
from pyfz.tools.comparing.running import carry_out
from pyfz.tools.comparing.trials import Trial
from pyfz.tools.sources import Sources

MOST_LOSSES = 5  # of one run, which is then taken to be what kills the workers


@dataclass(frozen=True, eq=False)
class Heat:
    """One run, as a task. It carries its files, since the workers share no disk."""

    trial: Trial
    shared: dict[str, list[str]]
    sources: Sources
    flags: list[str]
    milliseconds: int

    def __call__(self) -> tuple[Trial, str]:
        """The trial, and any note. Its status stays empty if the solver is not installed."""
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
        return trial, entrant.note


def spread(address: str, heats: list[Heat]) -> Iterator[tuple[Trial, str]]:
    """Each run as it ends. Every thread of a worker has one at a time."""
    connection, waiting = Connection(address), [(heat, 0) for heat in reversed(heats)]
    running: dict[Any, tuple[str, Heat, int]] = {}
    try:
        while waiting or running:
            for worker, threads in connection.workers().items():
                free = threads - [x for x, *_ in running.values()].count(worker)
                for _ in range(min(free, len(waiting))):
                    heat, losses = waiting.pop()
                    running[connection.submit(worker, heat)] = worker, heat, losses
            connection.cancel(
                [x for x, (worker, *_) in running.items() if worker not in connection.threads]
            )
            with suppress(queue.Empty):
                future = connection.finished.get(timeout=0.1)
                _, heat, losses = running.pop(future)
                if (answer := connection.result(future)) is not None:
                    yield answer
                elif losses < MOST_LOSSES:
                    waiting.append((heat, losses + 1))
                else:
                    heat.trial.status, heat.trial.error = (
                        "error",
                        "it was lost with its worker, each time",
                    )
                    yield heat.trial, ""
    except Lost:
        raise InputError(
            f"the scheduler at {address} is gone; --resume goes on from the CSV file"
        ) from None
    finally:
        connection.close()
