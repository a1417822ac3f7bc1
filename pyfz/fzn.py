"""`fzn-pyfz`, the executable that MiniZinc calls.

Its first act is to catch signals, so the solver itself is imported late.
"""

import gc
import os
import signal
import sys
from typing import TYPE_CHECKING, NoReturn

from pyfz.core.errors import InputError, Interrupted
from pyfz.verbose import Log

if TYPE_CHECKING:
    from argparse import Namespace

    from pyfz.flatzinc.run import Run

SIGNALS = ("SIGINT", "SIGTERM", "SIGALRM")


class Stopper:
    """Turns signals into a stop: at once while loading, and at the next poll during search."""

    def __init__(self, names: tuple[str, ...] = SIGNALS) -> None:
        self.clock = Log()
        self.loading = False
        numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
        self.has_alarm = "SIGALRM" in names and hasattr(signal, "setitimer")
        self.replaced = {number: signal.signal(number, self._stop) for number in numbers}

    def begin_loading(self) -> None:
        self.loading = True
        self.clock.poll()

    def limit(self, seconds: float) -> None:
        self.clock.deadline = min(self.clock.deadline, self.clock.began + seconds)
        if self.has_alarm:
            signal.setitimer(signal.ITIMER_REAL, max(self.clock.remaining(), 1e-6))

    def _stop(self, *_: object) -> None:
        self.clock.deadline = 0.0
        if self.loading:
            self.loading = False
            if not isinstance(sys.exception(), Interrupted | InputError):  # already on the way out
                raise Interrupted


def _parse_flags() -> "Namespace":
    import argparse

    from pyfz import __version__, flags

    parser = argparse.ArgumentParser(
        prog="fzn-pyfz",
        description="Solve a FlatZinc model.",
        # Given no width, argparse imports shutil to find one, which slows every start.
        formatter_class=lambda prog: argparse.HelpFormatter(prog, width=100),
    )
    parser.add_argument("model", help="a FlatZinc file")
    parser.add_argument("--version", action="version", version=f"pyfz {__version__}")
    flags.add_search_flags(parser)
    flags.add_rule_flags(parser)
    return parser.parse_args()


def _load(arguments: "Namespace", stopper: Stopper) -> "Run":
    from pyfz.flags import options_from
    from pyfz.flatzinc.run import Run
    from pyfz.flatzinc.source import read_flatzinc

    stopper.clock.enabled = arguments.verbose
    options = options_from(arguments)
    if options.time_limit is not None:
        stopper.limit(options.time_limit)
    try:
        return Run(read_flatzinc(arguments.model), options, stopper.clock)
    except InputError as fault:
        from pyfz.tools.blaming import in_the_users_terms

        raise in_the_users_terms(arguments.model, fault) from None
    except ImportError:
        stopper.clock.poll()  # a C extension that is interrupted while it loads raises this
        raise


def _emit(text: str) -> None:
    """Write all of the text: a signal, or a full pipe, can cut a single write short."""
    rest, out = memoryview(text.encode()), sys.stdout.fileno()
    while rest:
        try:
            rest = rest[os.write(out, rest) :]
        except BlockingIOError:
            import select

            select.select([], [out], [])


def _emit_early_statistics(stop: Interrupted, clock: Log) -> None:
    from pyfz.flatzinc.output import format_statistics

    nothing = {"initTime": clock.elapsed(), "solveTime": 0.0, "solutions": 0, "nodes": 0}
    _emit(format_statistics(stop.statistics or nothing))


def _solve(run: "Run", arguments: "Namespace", log: Log) -> None:
    from pyfz.cluster.hiring import hire
    from pyfz.flatzinc.output import format_solution, format_statistics

    outputs, streaming = run.problem.model.outputs, run.reports_each()

    def on_solution() -> None:
        if streaming:
            _emit(format_solution(outputs, run.values()))
        if run.problem.objective is not None:
            log.say("solution")

    log.run = run
    log.say("loaded")
    status = run.search(on_solution, hire=hire)
    if run.best() and not streaming:
        _emit(format_solution(outputs, run.values()))
    if status.value:
        _emit(status.value + "\n")
    if arguments.statistics:
        _emit(format_statistics(run.statistics()))
    log.say(status.name.lower())
    run.suggest_free_search()


def main() -> NoReturn:
    gc.disable()  # the model lives to the end
    code = 0
    try:
        stopper = Stopper()
        arguments = _parse_flags()
        try:
            stopper.begin_loading()
            run = _load(arguments, stopper)
            stopper.loading = False
        except Interrupted as stop:
            stopper.loading = False
            _emit("=====UNKNOWN=====\n")
            if arguments.statistics:
                _emit_early_statistics(stop, stopper.clock)
        else:
            gc.freeze()
            gc.enable()
            _solve(run, arguments, stopper.clock)
    except BrokenPipeError:
        pass
    except (InputError, OSError, MemoryError) as fault:
        print(f"pyfz: error: {str(fault) or 'out of memory'}", file=sys.stderr, flush=True)
        code = 1
    os._exit(code)  # freeing a large model would take longer than MiniZinc waits


if __name__ == "__main__":
    main()
