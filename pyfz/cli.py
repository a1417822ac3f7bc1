"""The `pyfz` command: its arguments, and how it ends. The work is done in `pyfz.tools`."""

import argparse
import io
import os
import signal
import sys
from importlib import import_module

from pyfz import __version__
from pyfz.core.errors import InputError

TIME_LIMIT = 10_000
"""The default of -t, in milliseconds."""

_LIMITED = f"The time limit is {TIME_LIMIT} ms unless -t gives another; -t 0 means none."


def _add_model(parser: argparse.ArgumentParser, kinds: str, data: str) -> None:
    add = parser.add_argument
    add("model", help=kinds)
    add("data", nargs="*", default=[], help=data)
    add("-D", dest="define", action="append", default=[], metavar="DATA", help="as in -D n=5")
    add("-I", dest="include", action="append", default=[], metavar="DIR", help="for includes")


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    from pyfz import flags
    from pyfz.flatzinc.predicates.table import FAMILIES
    from pyfz.tools.formats import READERS
    from pyfz.tools.plans.dates import UNITS

    parser = argparse.ArgumentParser(
        prog="pyfz",
        description="Tools around the pyfz solver.",
        epilog="To solve a model: minizinc --solver pyfz model.mzn data.dzn",
    )
    parser.add_argument("--version", action="version", version=f"pyfz {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, module: str, summary: str, epilog: str = "") -> argparse.ArgumentParser:
        made = commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, conflict_handler="resolve"
        )
        made.set_defaults(command=(module, name.replace("-", "_")))
        return made

    register = command("register", "register", "tell MiniZinc about pyfz")
    register.add_argument("--remove", action="store_true", help="undo that")
    command("doctor", "register", "check the installation, and say how to mend it")
    command("include-dir", "installation", "print the folder to give other solvers with -I")

    solve = command("solve", "solve", "solve a project or job-shop file", _LIMITED)
    solve.add_argument("model", metavar="file", help=".sm, .mm, .rcp, .sch, .fjs or a job shop")
    solve.add_argument("--json", action="store_true", help="print the answer as JSON")

    any_model = "a .mzn or .fzn model, or a project or job-shop file", "data for a .mzn model"
    domains = command(
        "domains",
        "domains",
        "show what propagation leaves before search",
        "Repeat a rule flag to set its values side by side.",
    )
    _add_model(domains, *any_model)
    domains.add_argument("--json", action="store_true", help="print the domains as JSON")
    flags.add_rule_flags(domains)
    for flag, description, _ in flags.extra_flags():
        if flag.removeprefix("--") in FAMILIES:
            domains.add_argument(flag, action="append", help=description, metavar="RULES")

    describe = command(
        "describe", "describe", "say what pyfz sees in a model, and what it does not"
    )
    _add_model(describe, *any_model)
    describe.add_argument("--json", action="store_true", help="print the findings as JSON")
    describe.add_argument("--plugin", action="append", default=[], help="load a plugin")

    explain = command("explain", "explain", "say why a model has no solution", _LIMITED)
    _add_model(explain, "a .mzn model", "its data")
    explain.add_argument("--json", action="store_true", help="print the conflict as JSON")
    explain.add_argument("--plugin", action="append", default=[], help="load a plugin")
    explain.add_argument("-t", "--time-limit", type=int, default=TIME_LIMIT, metavar="MS")

    plot = command("plot", "plot", "solve a model, and draw or list its plan", _LIMITED)
    _add_model(plot, *any_model)
    add = plot.add_argument
    add(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=".html, .csv, .json, .png, .svg or .pdf",
    )
    add(
        "--start-date",
        metavar="DATE",
        help="the date of time 0, as in 2027-03-01 or 2027-03-01T08:00",
    )
    add("--unit", choices=UNITS, help="how long one unit of time is (default: day)")

    for each in (solve, domains, describe, plot):
        each.add_argument(
            "--format",
            choices=READERS,
            help="of a project or job-shop file, if neither its name nor its content tells",
        )

    for each in (solve, plot):
        flags.add_search_flags(each)
        flags.add_rule_flags(each)
        each.set_defaults(time_limit=TIME_LIMIT)

    compare = command("compare", "compare", "run solvers side by side", _LIMITED)
    _add_model(compare, "a .mzn model", "data files, each of which is an instance")
    add = compare.add_argument
    add(
        "--solvers",
        action="append",
        metavar="LIST",
        help='each with its flags, as in "pyfz -f,gecode" (default: pyfz,gecode,chuffed)',
    )
    add("--csv", metavar="FILE", help="write the table to this file too")
    add("--resume", action="store_true", help="keep the runs that the CSV file has already")
    add("--plot", metavar="FILE", help="draw the objective over time: .png, .svg or .pdf")
    add("--summary-plot", metavar="FILE", help="draw the instances proved over time")
    add("--cluster", metavar="ADDRESS", help="spread the runs over a Dask scheduler's workers")
    add("-t", "--time-limit", type=int, default=TIME_LIMIT, metavar="MS", help="for a run")
    add("-f", "--free-search", action="store_true", help="let each solver search freely")
    add("-p", "--parallel", type=int, default=1, metavar="N", help="use N workers")
    add("-r", "--random-seed", type=int, default=0, metavar="N", help="seed the solvers")
    flags.add_stop_flags(compare)
    return parser, commands.choices


def _run(words: list[str]) -> int:
    parser, commands = _parsers()
    if not words or words[0] not in commands:
        parser.parse_args(words)
        parser.print_help()
        return 0
    arguments = commands[words[0]].parse_intermixed_args(words[1:])  # flags may stand between files
    module, function = arguments.command
    code: int = getattr(import_module(f"pyfz.tools.{module}"), function)(arguments)
    return code


def main(words: list[str] | None = None) -> int:
    """Returns the exit code."""
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    if isinstance(sys.stdout, io.TextIOWrapper) and (
        sys.stdout.errors == "strict" or sys.stdout.encoding == "ascii"
    ):
        sys.stdout.reconfigure(errors="replace")  # a name may not fit the terminal's encoding
    try:
        try:
            return _run(sys.argv[1:] if words is None else words)
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        print("pyfz: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 0
    except (InputError, OSError, MemoryError) as fault:
        print(f"pyfz: error: {str(fault) or 'out of memory'}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
