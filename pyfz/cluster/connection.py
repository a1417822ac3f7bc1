"""A connection to a scheduler that never makes its caller wait for the network."""

import asyncio
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, TypeVar, cast

from pyfz.cluster import reaching
from pyfz.cluster.link import Link, Lost
from pyfz.core.clock import Clock
from pyfz.core.errors import InputError

SECONDS_TO_LEAVE = 0.25  # MiniZinc soon kills a solver that it has told to stop

Label = TypeVar("Label")


class Connection(Generic[Label]):
    """Its `Link` runs in a thread, so time limits and Ctrl-C work while the scheduler is silent.

    Dask keeps the mean duration of the tasks of each name, and an adaptive cluster grows by it.
    """

    def __init__(self, address: str, backlog_name: str, clock: Clock) -> None:
        reaching.require_port(address)
        reaching.load_dask()
        self.link = Link(address, backlog_name)
        self.loop = asyncio.new_event_loop()
        self.thread = threading.Thread(target=self._serve, daemon=True)
        self.thread.start()
        try:
            self._wait_for_start(clock)
        except BaseException:
            self.close()
            raise

    def workers(self) -> dict[str, int]:
        """Those that can take a task, each with its number of threads.

        Raises `Lost` or `InputError` if the cluster has failed, once all results are received.
        """
        link = self.link
        if link.fault is None:
            return link.threads if link.client.status == "running" else {}
        if link.finished.empty():
            raise link.fault
        return {}

    def set_backlog(self, tasks: int) -> None:
        """So many more tasks could run, if there were workers for them."""
        self.link.backlog = tasks

    def submit(self, worker: str, name: str, task: Callable[[], Any], label: Label) -> None:
        self.loop.call_soon_threadsafe(self.link.start, worker, name, task, label)

    def receive(self, seconds: float) -> list[tuple[Label, Any]]:
        """The label and result of a task that has ended, if any. A lost one's result is None."""
        try:
            label, answer = self.link.finished.get(timeout=seconds)
        except queue.Empty:
            return []
        if isinstance(answer, InputError):
            raise answer
        return [(cast(Label, label), answer)]

    def close(self, farewell: Callable[[], None] | None = None) -> None:
        """All tasks are cancelled. Each worker that can still be reached runs `farewell`."""
        self.link.farewell = farewell
        self.loop.call_soon_threadsafe(self.link.closing.set)
        self.thread.join(SECONDS_TO_LEAVE)

    def _serve(self) -> None:
        # Closing the loop fails if the interpreter has begun to exit meanwhile.
        with suppress(RuntimeError), asyncio.Runner(loop_factory=lambda: self.loop) as runner:
            runner.run(self.link.serve())

    def _wait_for_start(self, clock: Clock) -> None:
        link = self.link
        while not link.ready.wait(0.05):
            if clock.remaining() <= 0 and not reaching.is_listening(link.address):
                raise reaching.unreachable(link.address, "nothing listens there")
            clock.poll()
        if isinstance(link.fault, Lost):
            raise InputError(f"--cluster: {link.fault}")
        if link.fault is not None:
            raise link.fault
