# pyfz: interpreted
"""Worker processes that share solutions and bounds.

Each worker sends what it finds down its own pipe, and the parent posts the best on a board in
shared memory. No lock is held anywhere, so a worker may die at any moment without harm.
"""

import mmap
import os
import pickle
import signal
import sys
import time
import traceback
import zlib
from array import array
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe, wait
from typing import NamedTuple, NoReturn, cast

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted
from pyfz.core.integers import LIMIT
from pyfz.search.progress import Progress
from pyfz.search.statistics import count

MAX_WORKERS = 256
SECONDS_BETWEEN_REPORTS = 0.1
_HEAD = 3  # words on the board before the solution: checksum, lower bound, objective


class Report(NamedTuple):
    solution: list[int] | None
    lower: int
    exhausted: bool  # no solution is better than the best that the worker has sent or been sent
    counts: dict[str, int]


class Board:
    """Written by the parent alone. A reader that meets a write in progress sees a bad checksum."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.memory = mmap.mmap(-1, 8 * (_HEAD + len(progress.best)))
        self.seen = b""
        self.post()

    def post(self) -> None:
        progress = self.progress
        body = array("q", [progress.lower, progress.value, *progress.best]).tobytes()
        self.memory[:] = array("q", [zlib.crc32(body)]).tobytes() + body

    def read(self) -> None:
        """Bring the worker's progress up to date."""
        if self.memory[: 8 * _HEAD] == self.seen:
            return
        raw = self.memory[:]
        checksum, lower, value, *solution = array("q", raw)
        if checksum == zlib.crc32(raw[8:]):
            self.seen = raw[: 8 * _HEAD]
            if value < self.progress.value:
                self.progress.adopt(solution)
            self.progress.raise_lower(lower)


class WorkerClock(Clock):
    """A worker's link to the parent, which is tended whenever the engine polls."""

    def __init__(self, progress: Progress, board: Board, pipe: Connection, parent: int) -> None:
        super().__init__()
        self.deadline = progress.store.clock.deadline
        self.progress = progress
        self.board = board
        self.pipe = pipe
        self.parent = parent
        self.next_report = 0.0

    def poll(self) -> None:
        if os.getppid() != self.parent:
            raise Interrupted
        self.board.read()
        if self.progress.exhausted or time.monotonic() >= self.next_report:
            self.report()

    def report(self, solution: list[int] | None = None) -> None:
        progress = self.progress
        self.pipe.send(Report(solution, progress.lower, progress.exhausted, count(progress)))
        self.next_report = time.monotonic() + SECONDS_BETWEEN_REPORTS


def _serve(link: WorkerClock, search: Callable[[int], None], worker: int) -> NoReturn:
    progress, code = link.progress, 0
    try:
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.SIG_IGN)  # the parent decides when to stop
        progress.store.clock = link
        progress.listener = lambda: link.report(list(progress.best))
        if progress.objective is not None:
            progress.wanted = LIMIT  # the parent counts the solutions
        if worker:
            progress.random.seed((progress.random.randrange(LIMIT) + worker) % LIMIT)
        search(worker)
        link.report()
    except (Interrupted, OSError):
        pass
    except InputError as fault:
        link.pipe.send(fault)
    except BaseException:
        traceback.print_exc()
        code = 1
    finally:
        os._exit(code)


def _receive(pipe: Connection) -> Report | None:
    """None once the worker is gone, even if it died in the middle of a message."""
    try:
        message = pipe.recv()
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
    if isinstance(message, InputError):
        raise message
    return cast(Report, message)


def _gather(progress: Progress, board: Board, pipes: list[Connection]) -> None:
    living, objective = list(pipes), progress.objective
    while not progress.is_done():
        if not living:
            print("pyfz: warning: every worker died, so nothing is proved", file=sys.stderr)
            return
        progress.store.clock.poll()
        for pipe in cast(list[Connection], wait(living, timeout=0.01)):
            report = _receive(pipe)
            if report is None:
                living.remove(pipe)
                continue
            progress.worker_counts[pipes.index(pipe)] = report.counts
            progress.store.nodes = sum(each["nodes"] for each in progress.worker_counts.values())
            found, known = report.solution, (progress.lower, progress.value)
            if found is not None and (objective is None or found[objective.index] < progress.value):
                progress.adopt(found)
                progress.listener()
            progress.raise_lower(report.lower)
            if report.exhausted:
                progress.exhaust()
            if progress.is_done():
                break
            if known != (progress.lower, progress.value):
                board.post()


def solve_in_parallel(progress: Progress, workers: int, search: Callable[[int], None]) -> None:
    """Run `search(k)` in worker `k`, until `progress` is done or the clock stops the run."""
    if not hasattr(os, "fork"):
        search(0)
        return
    board, parent = Board(progress), os.getpid()
    pipes: list[Connection] = []
    children = []
    try:
        for worker in range(min(workers, MAX_WORKERS)):
            ours, theirs = Pipe(duplex=False)
            pipes.append(ours)
            child = os.fork()
            if child == 0:
                for pipe in pipes:
                    pipe.close()
                _serve(WorkerClock(progress, board, theirs, parent), search, worker)
            children.append(child)
            theirs.close()
        _gather(progress, board, pipes)
    finally:
        for child in children:
            os.kill(child, signal.SIGKILL)
        for child in children:
            os.waitpid(child, 0)
        for pipe in pipes:
            pipe.close()
