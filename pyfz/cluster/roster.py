"""Which workers can take a task, and what to tell the user when none can."""

import time
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pyfz import __version__
from pyfz.core.errors import warn

OWN_VERSION = f"pyfz {__version__}"
SECONDS_BEFORE_NOTE = 3.0  # without a worker
RECENT = 60.0  # seconds, for which a restart explains that there is no worker
MOST_RESTARTS = 3  # of one worker for memory, with no task finished meanwhile
MOST_IDLE_LOOKS = 40  # at a worker that is paused, and runs nothing that could free its memory
MOST_MUTE_LOOKS = 30  # at a worker that does not tell its version
MOST_LOSSES = 3  # of tasks in a row, without a word to the user
MORE_MEMORY = "give the workers a higher --memory-limit"

Workers = dict[str, dict[str, Any]]
"""By address, as the scheduler describes them."""

Restart = tuple[float, dict[str, Any]]
"""The event that a nanny logs when it kills its worker for memory, with its time."""


class Roster:
    """Dask pauses a worker at 80% of its memory limit, and its nanny restarts it at 95%.

    A restarted worker may have a new address, so restarts are counted by nanny.
    """

    def __init__(self, address: str) -> None:
        self.address = address
        self.workers: Workers = {}
        self.versions: dict[str, str] = {}  # of the workers that have told theirs
        self.nannies: dict[str, str | None] = {}  # of all workers that were ever seen
        self.restarts: Counter[str | None] = Counter()  # by nanny, since a task last finished
        self.last_restart: float | None = None  # None before the first look
        self.idle_looks: dict[str, int] = {}  # of the paused workers that run nothing
        self.mute_looks: dict[str, int] = {}  # of the workers whose version is not known
        self.losses = 0  # since a task last finished
        self.last_present = time.monotonic()
        self.noted: set[str] = set()

    def threads(self) -> dict[str, int]:
        """Of each worker that can take a task."""
        return {
            address: worker["nthreads"]
            for address, worker in self.workers.items()
            if worker["status"] == "running" and self.versions.get(address) == OWN_VERSION
        }

    def can_finish(self, address: str) -> bool:
        """Whether a task that this worker was given may still end."""
        return address in self.workers and self.idle_looks.get(address, 0) < 2

    def is_starved(self) -> bool:
        """Whether memory is what keeps every worker from working, and will go on doing so."""
        present = self._present()
        if not present:
            return any(count >= MOST_RESTARTS for count in self.restarts.values())
        return all(
            self.idle_looks.get(address, 0) >= MOST_IDLE_LOOKS
            or self.restarts[self.nannies[address] or address] >= MOST_RESTARTS
            for address in present
        )

    def count_answer(self) -> None:
        self.restarts.clear()
        self.losses = 0

    def count_loss(self) -> None:
        self.losses += 1

    def update(self, workers: Workers, restarts: Sequence[Restart]) -> None:
        """Take in one look at the scheduler."""
        self.workers = workers
        self.versions = {x: version for x, version in self.versions.items() if x in workers}
        self.nannies |= {address: worker["nanny"] for address, worker in workers.items()}
        self._count_restarts(restarts)
        self._count_pauses()
        self._count_silences()
        if self._present():
            self.last_present = time.monotonic()
        elif time.monotonic() > self.last_present + SECONDS_BEFORE_NOTE:
            if restarts and restarts[-1][0] > time.time() - RECENT:
                self._note_restart(restarts[-1])
            else:
                self._note("none", f"the cluster at {self.address} has no workers; waiting for one")
        if self.losses >= MOST_LOSSES and "restart" not in self.noted:
            self._note("loss", "task after task is lost with its worker; the workers' logs say why")

    def _present(self) -> list[str]:
        return [x for x in self.workers if self.versions.get(x, OWN_VERSION) == OWN_VERSION]

    def _count_restarts(self, restarts: Sequence[Restart]) -> None:
        for restart in restarts:
            if self.last_restart is not None and restart[0] > self.last_restart:
                self.restarts[self.nannies.get(restart[1]["worker"])] += 1
                self._note_restart(restart)
        self.last_restart = restarts[-1][0] if restarts else 0.0

    def _count_pauses(self) -> None:
        self.idle_looks = {
            address: self.idle_looks.get(address, 0) + 1
            for address, worker in self.workers.items()
            if worker["status"] == "paused"
            and not worker["metrics"].get("task_counts", {}).get("executing")
        }
        for address in self.idle_looks:
            if not self.can_finish(address):
                limit = _megabytes(self.workers[address]["memory_limit"])
                fault = f"Dask has paused the worker {address}, near its memory limit of {limit}"
                self._note("pause", f"{fault}; {MORE_MEMORY}")

    def _count_silences(self) -> None:
        mute = self.workers.keys() - self.versions.keys()
        self.mute_looks = {address: self.mute_looks.get(address, 0) + 1 for address in mute}
        for address, looks in self.mute_looks.items():
            if looks >= MOST_MUTE_LOOKS:
                advice = "the scheduler must reach it, and it needs the same Python and Dask"
                self._note("mute", f"the worker {address} does not answer; {advice}")

    def _note_restart(self, restart: Restart) -> None:
        event = restart[1]
        worker = f"the worker {event['worker']}" if event["worker"] else "a worker"
        fault = f"Dask restarted {worker} for using too much memory, {_megabytes(event['rss'])}"
        self._note("restart", f"{fault}; {MORE_MEMORY}")

    def _note(self, kind: str, message: str) -> None:
        if kind not in self.noted:
            self.noted.add(kind)
            warn(message)


def _megabytes(size: int) -> str:
    return f"{size / 1e6:.0f} MB"
