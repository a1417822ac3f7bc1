"""A crew of Dask workers for one search. Each order is a task."""

import uuid
import zlib
from functools import partial
from pathlib import Path

from pyfz.cluster import engine
from pyfz.cluster.connection import Connection
from pyfz.cluster.link import Lost
from pyfz.core.errors import warn
from pyfz.core.store import Store
from pyfz.flatzinc.goals import Ranks
from pyfz.options import Options
from pyfz.search.sharing.messages import Report, WorkOrder

LAST_WORDS = 0.25  # seconds before the time limit, at which the workers stop and report
BACKLOG_A_WORKER = 10  # by default, an adaptive cluster starts a worker for so many unknown tasks


class DaskCrew:
    """One member for each worker process, since threads would only take turns."""

    def __init__(
        self, address: str, text: str, options: Options, store: Store, kept: Ranks = ()
    ) -> None:
        files = {x: Path(x).read_bytes() for x in options.plugins if x.endswith(".py")}
        plain = options._replace(cluster=None, workers=1, rules=dict(options.rules))
        packed = zlib.compress(text.encode(), 1)
        self.job = engine.Briefing(packed, plain, files, engine.fingerprint(store), kept)
        self.token = uuid.uuid4().hex
        self.clock = store.clock
        self.connection = Connection[int](address, "wanted", self.clock)
        self.connection.set_backlog(1 + BACKLOG_A_WORKER * max(0, options.workers - 1))
        self.addresses: list[str] = []  # by member, the lost ones too
        self.briefed: set[int] = set()  # those that were sent the job

    def members(self) -> list[int] | None:
        try:
            present = self.connection.workers()
        except Lost as fault:
            warn(f"{fault}, so nothing is proved")
            return None
        self.addresses += [address for address in present if address not in self.addresses]
        if self.clock.remaining() < LAST_WORDS:
            return []
        return [k for k, address in enumerate(self.addresses) if address in present]

    def send(self, worker: int, order: WorkOrder) -> None:
        job = None if worker in self.briefed else self.job
        self.briefed.add(worker)
        errand = engine.Errand(self.token, job, worker, order, self.clock.remaining() - LAST_WORDS)
        self.connection.submit(self.addresses[worker], "order", errand, worker)

    def receive(self) -> list[tuple[int, Report | None]]:
        answers = self.connection.receive(0.02)
        self.briefed -= {worker for worker, report in answers if report is None}
        return answers

    def close(self) -> None:
        self.connection.close(partial(engine.release, self.token))
