"""The link to a scheduler, and the workers that run the same pyfz."""

import contextlib
import logging
import queue
import sys
import time
import uuid
import warnings
from collections.abc import Callable
from typing import Any

from pyfz import __version__
from pyfz.core.errors import InputError

PATIENCE = 4  # seconds, for the scheduler to answer
SECONDS_BETWEEN_LOOKS = 0.5
SECONDS_BEFORE_NOTE = 3.0


class Lost(Exception):
    """The scheduler no longer answers."""


def note(message: str) -> None:
    print(f"pyfz: warning: {message}", file=sys.stderr, flush=True)


def is_cancelled() -> bool:
    """Within a task: whether nobody waits for its result any more. Dask does not stop it."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")


def own_address() -> str:
    """Within a task: that of its worker."""
    from distributed import get_worker

    return str(get_worker().address)


class Connection:
    """Finished tasks arrive in `finished`, as futures."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--cluster needs Dask: install pyfz with its extra, as in pip install '.[cluster]'"
            ) from None
        for name in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        warnings.filterwarnings("ignore", module="distributed")
        try:
            self.client: Any = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError, AssertionError) as fault:
            reason = str(fault).partition("\n")[0] or "it is not a Dask scheduler"
            raise InputError(
                f"--cluster: cannot reach a scheduler at {address}: {reason}"
            ) from None
        self.address = address
        self.finished: queue.Queue[Any] = queue.Queue()
        self.threads: dict[str, int] = {}  # of the usable workers
        self.versions: dict[str, str] = {}  # of all that were asked
        self.looked = self.began = time.monotonic()
        self.noted = False
        try:
            self._look(strict=True)
        except BaseException as fault:
            self.close()
            if isinstance(fault, Lost):
                raise InputError(f"--cluster: the scheduler at {address} does not answer") from None
            raise

    def workers(self) -> dict[str, int]:
        """Their addresses, each with its number of threads. Raises `Lost`."""
        if time.monotonic() > self.looked + SECONDS_BETWEEN_LOOKS:
            self._look(strict=False)
        if not (self.threads or self.noted) and time.monotonic() > self.began + SECONDS_BEFORE_NOTE:
            self.noted = True
            note(f"the cluster at {self.address} has no workers; waiting for one")
        return self.threads

    def submit(self, worker: str, task: Callable[[], Any]) -> Any:
        """The task waits for that worker, so cancel it if the worker is lost."""
        try:
            future = self.client.submit(
                task,
                key=f"pyfz-{uuid.uuid4().hex}",
                workers=[worker],
            )
        except Exception as fault:
            raise Lost from fault
        future.add_done_callback(self.finished.put)
        return future

    def result(self, future: Any) -> Any:
        """What a finished task returned. None if it was lost with its worker or the scheduler."""
        from distributed import KilledWorker

        try:
            fault = future.exception(timeout=PATIENCE)
            if fault is None:
                return future.result(timeout=PATIENCE)
        except Exception:
            return None
        if isinstance(fault, KilledWorker):
            return None
        raise InputError(f"--cluster: a worker failed with {type(fault).__name__}: {fault}")

    def cancel(self, futures: list[Any]) -> None:
        """They still arrive in `finished`."""
        if waiting := [future for future in futures if not future.done()]:
            self._ask(self.client.cancel, waiting)

    def tell_all(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Run a short function on each worker, as far as that is still possible."""
        with contextlib.suppress(Lost):
            self._ask(self.client.run, function, *arguments, on_error="ignore", callback_timeout=1)

    def close(self) -> None:
        """The scheduler then cancels whatever this client still has running."""
        with contextlib.suppress(Exception):
            self.client.close(timeout=1)

    def _ask(self, call: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if self.client.status != "running":
            raise Lost
        try:
            return call(*arguments, **options)
        except Exception as fault:
            raise Lost from fault

    def _look(self, strict: bool) -> None:
        def version() -> str:  # it travels whole, so that it runs where pyfz is missing
            try:
                import pyfz
            except ImportError:
                return "no pyfz"
            return f"pyfz {pyfz.__version__}"

        client = self.client
        threads = self._ask(client.sync, client.scheduler.ncores, callback_timeout=PATIENCE)
        if fresh := [address for address in threads if address not in self.versions]:
            with contextlib.suppress(Lost):  # they are asked again at the next look
                self.versions |= self._ask(
                    client.run, version, workers=fresh, on_error="ignore", callback_timeout=PATIENCE
                )
        own = f"pyfz {__version__}"
        for address in fresh:
            if self.versions.get(address, own) != own:
                fault = f"the worker {address} has {self.versions[address]}, but this is {own}"
                if strict:
                    raise InputError(f"--cluster: {fault}; install the same on every machine")
                note(f"{fault}, so it is not used")
        self.threads = {x: count for x, count in threads.items() if self.versions.get(x) == own}
        self.looked = time.monotonic()
