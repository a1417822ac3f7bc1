"""What runs on a Dask worker for a search: a copy of the engine, kept from order to order."""

import tempfile
import threading
import time
import zlib
from array import array
from dataclasses import dataclass
from pathlib import Path

from pyfz.cluster.within_task import is_cancelled
from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted
from pyfz.core.store import Store
from pyfz.flatzinc.annotations import Planner
from pyfz.flatzinc.goals import Ranks
from pyfz.flatzinc.run import Run
from pyfz.options import Options
from pyfz.search.running import keep_to_the_unit
from pyfz.search.sharing.messages import Report, WorkOrder
from pyfz.search.sharing.worker import Worker

KEPT_ENGINES = 2  # in one process; a client that was killed has not released its own
SECONDS_BETWEEN_LOOKS = 0.05

_ENGINES: dict[str, Worker] = {}
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Briefing:
    flatzinc: bytes
    """Compressed."""
    options: Options
    plugin_files: dict[str, bytes]
    fingerprint: int
    kept: Ranks = ()
    """Of the goals before the one that is searched."""


def fingerprint(store: Store) -> int:
    """Orders name variables by their index, so two copies of a store must agree on them."""
    return zlib.crc32(array("q", [end for x in store.variables for end in (x.min, x.max)]))


class TaskClock(Clock):
    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.next_look = 0.0

    def poll(self) -> None:
        super().poll()
        if time.monotonic() >= self.next_look:
            self.next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
            if is_cancelled():
                raise Interrupted


@dataclass(frozen=True, eq=False)
class Errand:
    """One order, as a task. The job goes only with a worker's first."""

    token: str
    job: Briefing | None
    number: int
    order: WorkOrder
    seconds: float

    def __call__(self) -> Report | InputError | None:
        """None if this process does not have the job, or was stopped before it was loaded."""
        clock, worker = TaskClock(self.seconds), None
        with _LOCK:
            try:
                worker = _ENGINES.pop(self.token, None) or (
                    self.job and self._load(self.job, clock)
                )
                if not worker:
                    return None
                worker.store.clock = clock
                report = worker.perform(self.order)
            except Interrupted:
                return worker.report()._replace(final=True) if worker else None
            except InputError as fault:
                return fault
            _ENGINES[self.token] = worker
            for token in list(_ENGINES)[:-KEPT_ENGINES]:
                release(token)
            return report

    def _load(self, job: Briefing, clock: Clock) -> Worker:
        with tempfile.TemporaryDirectory() as folder:
            plugins = list(job.options.plugins)
            for k, name in enumerate(plugins):
                if name in job.plugin_files:
                    plugins[k] = str(Path(folder, f"{k}_{Path(name).name}"))
                    Path(plugins[k]).write_bytes(job.plugin_files[name])
            options = job.options._replace(plugins=plugins)
            run = Run(zlib.decompress(job.flatzinc).decode(), options, clock, job.kept)
        if not run.consistent or fingerprint(run.store) != job.fingerprint:
            raise InputError("a worker reads the model differently: install the same pyfz there")
        plan = Planner(run.problem, run.progress, lambda _: None).plan
        keep_to_the_unit(plan)
        return Worker(plan, self.number)


def release(token: str) -> None:
    _ENGINES.pop(token, None)
