"""The side of a connection that talks to the scheduler, in an event loop of its own."""

import asyncio
import queue
import threading
import uuid
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, TypeVar

from pyfz.cluster import reaching
from pyfz.cluster.roster import MORE_MEMORY, OWN_VERSION, Roster
from pyfz.core.errors import InputError, warn

SECONDS_BETWEEN_LOOKS = 0.5
SECONDS_BEFORE_NOTE = 5  # of a scheduler's silence
FIRST_PATIENCE, PATIENCE = 30, 300  # seconds of silence, at the start and later
MOST_PLACEHOLDERS = 2000  # each costs the scheduler a little

T = TypeVar("T")


class Lost(Exception):
    """The cluster can do no more. The message says why."""


class Link:
    """Other threads read `threads`, `fault`, `ready` and `finished`, and set `backlog`.

    A task is tied to one worker, so there is none while there is no worker. An adaptive cluster
    grows only for tasks that wait, so the `backlog` is shown to it as tasks that cannot run.
    """

    def __init__(self, address: str, backlog_name: str) -> None:
        self.address = address
        self.client: Any = None
        self.roster = Roster(address)
        self.threads: dict[str, int] = {}
        self.fault: Exception | None = None
        self.ready = threading.Event()  # the first workers are known, or there is a fault
        self.finished: queue.Queue[tuple[object, Any]] = queue.Queue()
        self.backlog, self.backlog_name = 0, backlog_name
        self.placeholders: list[Any] = []
        self.running: dict[asyncio.Task[Any], tuple[str, Any]] = {}  # with its worker and future
        self.asking: dict[str, asyncio.Task[None]] = {}  # by worker, for its version
        self.first_workers: set[str] = set()
        self.has_answer = False
        self.scheduler_id: str | None = None
        self.closing = asyncio.Event()
        self.farewell: Callable[[], None] | None = None  # for each worker to run

    async def serve(self) -> None:
        """Until `closing` is set."""
        watching = asyncio.create_task(self._watch())
        await self.closing.wait()
        watching.cancel()
        if self.client is None:
            return
        if self.farewell is not None:
            with suppress(Exception):
                await asyncio.wait_for(self.client.run(self.farewell, on_error="ignore"), 1)
        await reaching.close_client(self.client)

    def start(self, worker: str, name: str, task: Callable[[], Any], label: object) -> None:
        """The label arrives in `finished`, with a result, an `InputError`, or None if lost."""

        def finish(following: asyncio.Task[Any]) -> None:
            answer = None if following.cancelled() else following.result()
            self.running.pop(following)[1].release()  # which cancels it, if it still runs
            if answer is None:
                self.roster.count_loss()
            else:
                self.has_answer = True
                self.roster.count_answer()
            self.finished.put((label, answer))

        try:
            future = self.client.submit(task, key=_key(name), workers=[worker])
        except Exception as fault:
            self._fail(fault if self.client.status == "running" else self._gone())
            return
        following = asyncio.create_task(self._follow(future))
        self.running[following] = worker, future
        following.add_done_callback(finish)

    async def _follow(self, future: Any) -> Any:
        from distributed.scheduler import KilledWorker, NoValidWorkerError

        try:
            if (fault := await future.exception()) is not None:
                is_lost = isinstance(fault, KilledWorker | NoValidWorkerError)
                return None if is_lost else _failure(fault)
            while future.status == "finished":
                with suppress(OSError):
                    # The client's own `gather` joins requests, so one hung worker would stop all.
                    reply = await self.client.scheduler.gather(keys=[future.key])
                    return reply.get("data", {}).get(future.key)
                await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
        except Exception as fault:
            return _failure(fault)
        return None

    async def _watch(self) -> None:
        try:
            self.client = await self._patiently(reaching.open_client(self.address), FIRST_PATIENCE)
            await self._patiently(self._look(), FIRST_PATIENCE)
            self.first_workers = set(self.asking)
            if self.asking:
                await asyncio.wait(self.asking.values(), timeout=reaching.SECONDS_TO_CONNECT)
            self.ready.set()
            while True:
                await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
                await self._patiently(self._look(), PATIENCE)
        except Exception as fault:
            self._fail(fault)

    async def _patiently(self, request: Coroutine[Any, Any, T], seconds: int) -> T:
        """Seconds are counted one by one, so that a pause of this process is not among them."""
        answer = asyncio.create_task(request)
        try:
            for waited in range(seconds):
                if self.client is not None and self.client.status in ("closing", "closed"):
                    raise self._gone()
                if waited == SECONDS_BEFORE_NOTE:
                    warn(f"the scheduler at {self.address} does not answer; waiting for it")
                await asyncio.wait([answer], timeout=1)
                if answer.done():
                    return answer.result()
        finally:
            answer.cancel()
        raise Lost(f"the scheduler at {self.address} has not answered for {seconds} s")

    async def _look(self) -> None:
        cluster, restarts = await self._describe()
        self.scheduler_id = self.scheduler_id or cluster["id"]
        if cluster["id"] != self.scheduler_id:
            raise self._gone()
        roster = self.roster
        roster.update(cluster["workers"], restarts)
        self.threads = roster.threads()
        if roster.is_starved():
            message = f"the workers of {self.address} keep running out of memory"
            raise Lost(message) if self.has_answer else InputError(f"{message}; {MORE_MEMORY}")
        for following, (worker, future) in self.running.items():
            if not roster.can_finish(worker) and future.status != "finished":
                following.cancel()
        self.asking = {x: asking for x, asking in self.asking.items() if not asking.done()}
        for worker in roster.workers.keys() - roster.versions.keys() - self.asking.keys():
            self.asking[worker] = asyncio.create_task(self._ask_version(worker))
        self._show_backlog()

    async def _describe(self) -> tuple[Any, Any]:
        while self.client.status not in ("closing", "closed"):
            scheduler = self.client.scheduler
            try:
                cluster = await scheduler.identity()
                return cluster, await scheduler.events(topic="worker-restart-memory")
            except (OSError, RuntimeError):  # the latter, if the client closes meanwhile
                if not await asyncio.to_thread(reaching.is_listening, self.address):
                    break
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
        raise self._gone()

    async def _ask_version(self, worker: str) -> None:
        def version() -> str:  # it travels whole, so that it runs where pyfz is missing
            try:
                import pyfz
            except ImportError:
                return "no pyfz"
            return f"pyfz {pyfz.__version__}"

        try:
            theirs = (await self.client.run(version, workers=[worker]))[worker]
        except Exception:
            return  # it is asked again at the next look
        self.roster.versions[worker] = theirs
        self.threads = self.roster.threads()
        if theirs != OWN_VERSION:
            fault = f"the worker {worker} has {theirs}, but this is {OWN_VERSION}"
            if worker in self.first_workers and not self.has_answer:
                self._fail(InputError(f"--cluster: {fault}; install the same on every machine"))
            elif self.fault is None:
                warn(f"{fault}, so it is not used")

    def _show_backlog(self) -> None:
        if self.client.status != "running":
            return
        wanted = min(self.backlog, MOST_PLACEHOLDERS)
        self.placeholders = [each for each in self.placeholders if not each.done()][:wanted]
        while len(self.placeholders) < wanted:
            key = _key(self.backlog_name)
            self.placeholders.append(self.client.submit(int, key=key, resources={"pyfz-none": 1}))

    def _gone(self) -> Lost:
        return Lost(f"the scheduler at {self.address} is gone")

    def _fail(self, fault: Exception) -> None:
        self.fault = self.fault or fault
        self.ready.set()


def _key(name: str) -> str:
    return f"pyfz-{name}-{uuid.uuid4().hex}"


def _failure(fault: BaseException) -> InputError:
    return InputError(f"--cluster: a worker failed with {type(fault).__name__}: {fault}")
