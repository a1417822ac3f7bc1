# pyfz: interpreted
"""A crew of forked processes, each on a pipe of its own.

No lock is held anywhere, so a worker may die at any moment without harm.
"""

import os
import pickle
import signal
import time
import traceback
from multiprocessing.connection import Connection, Pipe, wait
from typing import NoReturn, cast

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted, warn
from pyfz.search.plan import SearchPlan
from pyfz.search.sharing.messages import Report, WorkOrder
from pyfz.search.sharing.worker import Worker

MAX_WORKERS = 256
SECONDS_BETWEEN_REPORTS = 0.1


class ForkClock(Clock):
    """A worker's clock. It reports now and then, and stops the worker if its parent is gone."""

    def __init__(self, worker: Worker, pipe: Connection, parent: int) -> None:
        super().__init__()
        self.deadline = worker.store.clock.deadline
        self.worker = worker
        self.pipe = pipe
        self.parent = parent
        self.next_report = 0.0

    def poll(self) -> None:
        if time.monotonic() >= self.next_report:
            if os.getppid() != self.parent:
                raise Interrupted
            self.report()

    def report(self) -> None:
        self.pipe.send(self.worker.report())
        self.next_report = time.monotonic() + SECONDS_BETWEEN_REPORTS


def _serve(plan: SearchPlan, number: int, pipe: Connection, parent: int) -> NoReturn:
    code = 0
    try:
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.SIG_IGN)  # the parent decides when to stop
        worker = Worker(plan, number)
        worker.store.clock = link = ForkClock(worker, pipe, parent)
        plan.progress.listener = link.report
        while True:
            pipe.send(worker.perform(pipe.recv()))
    except (Interrupted, OSError, EOFError):
        pass
    except InputError as fault:
        pipe.send(fault)
    except BaseException:
        traceback.print_exc()
        code = 1
    finally:
        os._exit(code)


class Forks:
    def __init__(self, plan: SearchPlan, workers: int) -> None:
        self.pipes: dict[int, Connection] = {}  # of the living
        self.children: list[int] = []
        parent = os.getpid()
        try:
            for number in range(min(workers, MAX_WORKERS)):
                self.pipes[number], theirs = Pipe()
                child = os.fork()
                if child == 0:
                    for pipe in self.pipes.values():
                        pipe.close()
                    _serve(plan, number, theirs, parent)
                self.children.append(child)
                theirs.close()
        except BaseException:
            self.close()
            raise

    def members(self) -> list[int] | None:
        if not self.pipes:
            warn("every worker died, so nothing is proved")
        return list(self.pipes) or None

    def send(self, worker: int, order: WorkOrder) -> None:
        try:
            self.pipes[worker].send(order)
        except OSError:
            return  # `receive` finds that it is gone

    def receive(self) -> list[tuple[int, Report | None]]:
        ready = wait(list(self.pipes.values()), timeout=0.01)
        return [(k, self._read(k)) for k, pipe in list(self.pipes.items()) if pipe in ready]

    def close(self) -> None:
        for child in self.children:
            os.kill(child, signal.SIGKILL)
        for child in self.children:
            os.waitpid(child, 0)
        for pipe in self.pipes.values():
            pipe.close()

    def _read(self, worker: int) -> Report | None:
        """None once the worker is gone, even if it died in the middle of a message."""
        try:
            message = self.pipes[worker].recv()
        except (EOFError, OSError, pickle.UnpicklingError):
            self.pipes.pop(worker).close()
            return None
        if isinstance(message, InputError):
            raise message
        return cast(Report, message)
