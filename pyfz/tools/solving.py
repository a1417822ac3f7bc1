"""Running the solver within a command: a time limit or Ctrl-C ends the search, not the command."""

import signal
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyfz.cluster.hiring import hire
from pyfz.core.errors import InputError, Interrupted
from pyfz.flags import options_from
from pyfz.flatzinc.run import Run, Status
from pyfz.flatzinc.stopping import percent
from pyfz.fzn import Stopper
from pyfz.tools.blaming import about


@contextmanager
def stoppable() -> Iterator[Stopper]:
    """Within it, signals end the time of the stopper's clock."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    stopper = Stopper()
    try:
        yield stopper
    finally:
        stopper.loading = False
        if hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in handlers.items():
            signal.signal(number, handler)


def search(
    flatzinc: str, arguments: Namespace, listener: Callable[[Run], None] = lambda _: None
) -> tuple[Run, Status]:
    """`listener` hears of each better solution."""
    options = options_from(arguments)

    def on_solution() -> None:
        log.say("solution")
        listener(run)

    try:
        with stoppable() as stopper:
            log = stopper.clock
            log.enabled = arguments.verbose
            stopper.begin_loading()
            if options.time_limit is not None:
                stopper.limit(options.time_limit)
            log.run = run = Run(flatzinc, options, log)
            stopper.loading = False
            status = run.search(on_solution, hire=hire)
    except InputError as fault:
        raise about(arguments, fault) from None
    except Interrupted:
        raise InputError("stopped before the search began; -t sets the time limit") from None
    run.suggest_free_search()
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
