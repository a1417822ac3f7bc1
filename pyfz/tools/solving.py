"""Running the solver within a command: a time limit or Ctrl-C ends the search, not the command."""

import signal
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyfz.cluster.hiring import hire
from pyfz.core.errors import InputError, Interrupted
from pyfz.flags import options_from
from pyfz.flatzinc.run import Run, Status
from pyfz.flatzinc.stopping import percent
from pyfz.fzn import SIGNALS, Stopper
from pyfz.options import Options
from pyfz.tools.blaming import about

GUEST = ("SIGINT",)
"""The signals that are caught within someone else's program, such as a notebook's kernel."""

STATUS_WORDS = {
    Status.COMPLETE: "optimal",
    Status.SATISFIED: "feasible",
    Status.UNSATISFIABLE: "unsatisfiable",
    Status.UNKNOWN: "unknown",
}


class StoppedEarly(InputError):
    """The time limit or a signal came while the model was loading."""


@contextmanager
def stoppable(signals: tuple[str, ...] = SIGNALS) -> Iterator[Stopper]:
    """Within it, signals end the time of the stopper's clock. Only the main thread gets any."""
    stopper = Stopper(signals if threading.current_thread() is threading.main_thread() else ())
    try:
        yield stopper
    finally:
        stopper.loading = False
        if stopper.has_alarm:
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in stopper.replaced.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


def search(
    flatzinc: str, arguments: Namespace, listener: Callable[[Run], None] = lambda _: None
) -> tuple[Run, Status]:
    """With the options of a command's flags. `listener` hears of each better solution."""
    run, status = search_with(flatzinc, options_from(arguments), arguments, SIGNALS, listener)
    run.suggest_free_search()
    return run, status


def search_with(
    flatzinc: str,
    options: Options,
    arguments: Namespace,
    signals: tuple[str, ...],
    listener: Callable[[Run], None] = lambda _: None,
) -> tuple[Run, Status]:
    """The `arguments` say which files a fault is in."""

    def on_solution() -> None:
        log.say("solution")
        listener(run)

    try:
        with stoppable(signals) as stopper:
            log = stopper.clock
            log.enabled = vars(arguments).get("verbose", False)
            stopper.begin_loading()
            if options.time_limit is not None:
                stopper.limit(options.time_limit)
            log.run = run = Run(flatzinc, options, log)
            stopper.loading = False
            status = run.search(on_solution, hire=hire)
    except InputError as fault:
        raise about(arguments, fault) from None
    except Interrupted:
        raise StoppedEarly("stopped before the search began; -t sets the time limit") from None
    return run, status


def verdict(run: Run, status: Status) -> str:
    """What is known of the best solution, in a few words."""
    if status is Status.UNSATISFIABLE:
        return "there is no solution"
    if status is Status.UNKNOWN:
        advice = "; -t sets the time limit" if run.store.clock.remaining() <= 0 else ""
        return f"no solution was found before the search stopped{advice}"
    if run.objective() is None:
        return "a solution"
    values = ", ".join(map(str, run.goals()))
    if status is Status.COMPLETE:
        return f"{values} (optimal)"
    if len(run.goals()) > 1:
        return f"{values} (the best found; {run.proofs()} of them proved)"
    bound = "" if run.bound() is None else f"; the bound is {run.bound()}"
    gap = "" if (share := run.gap()) is None else f", a gap of {percent(share)}"
    return f"{run.objective()} (the best found{bound}{gap})"
