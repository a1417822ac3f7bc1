"""A crew of Dask workers for one search. Each order is a task."""

import queue
import uuid
import zlib
from pathlib import Path
from typing import Any

from pyfz.cluster import engine
from pyfz.cluster.connection import Connection, Lost, note
from pyfz.core.errors import InputError
from pyfz.core.store import Store
from pyfz.options import Options
from pyfz.search.sharing.messages import Order, Report

LAST_WORDS = 0.25  # seconds before the time limit, at which the workers stop and report


class DaskCrew:
    """One member for each worker process, since threads would only take turns."""

    def __init__(self, address: str, text: str, options: Options, store: Store) -> None:
        files = {x: Path(x).read_bytes() for x in options.plugins if x.endswith(".py")}
        plain = options._replace(cluster=None, workers=1, rules=dict(options.rules))
        packed = zlib.compress(text.encode(), 1)
        self.job = engine.Job(packed, plain, files, engine.fingerprint(store))
        self.token = uuid.uuid4().hex
        self.clock = store.clock
        self.connection = Connection(address)
        self.addresses: list[str] = []  # by member, the lost ones too
        self.briefed: set[int] = set()  # those that have the job
        self.running: dict[Any, int] = {}  # by future
        self.is_lost = False

    def members(self) -> list[int] | None:
        try:
            present = {} if self.is_lost else self.connection.workers()
            self.connection.cancel(
                [x for x, k in self.running.items() if self.addresses[k] not in present]
            )
        except Lost:
            self.is_lost = True
        if self.is_lost:
            note(f"the scheduler at {self.connection.address} is gone, so nothing is proved")
            return None
        self.addresses += [address for address in present if address not in self.addresses]
        if self.clock.remaining() < LAST_WORDS:
            return []
        return [k for k, address in enumerate(self.addresses) if address in present]

    def send(self, worker: int, order: Order) -> None:
        job = None if worker in self.briefed else self.job
        self.briefed.add(worker)
        errand = engine.Errand(self.token, job, worker, order, self.clock.remaining() - LAST_WORDS)
        try:
            self.running[self.connection.submit(self.addresses[worker], errand)] = worker
        except Lost:
            self.is_lost = True

    def receive(self) -> list[tuple[int, Report | None]]:
        try:
            future = self.connection.finished.get(timeout=0.02)
        except queue.Empty:
            return []
        worker = self.running.pop(future)
        answer = self.connection.result(future)
        if isinstance(answer, InputError):
            raise answer
        if answer is None:
            self.briefed.discard(worker)
        return [(worker, answer)]

    def close(self) -> None:
        self.connection.tell_all(engine.release, self.token)
        self.connection.close()
