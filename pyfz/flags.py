"""The solver's flags, which `fzn-pyfz`, the `pyfz` commands and the solver configuration share."""

import argparse
import math

from pyfz.core.errors import InputError
from pyfz.flatzinc.predicates.table import FAMILIES
from pyfz.flatzinc.run import prepare
from pyfz.options import Options


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"expected a whole number from 0 up, not {text!r}")
    return int(text)


def _amount(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number from 0 up, such as 0.5, not {text!r}")


STOP_FLAGS = [
    ("--relGap", "SHARE", "stop once the objective is within this share of the bound, as in 0.01"),
    ("--stall", "SECONDS", "stop once the best solution has stood for so many seconds"),
]
"""Name, value and help. With 0, which is the default, a flag has no effect."""


def add_stop_flags(parser: argparse.ArgumentParser) -> None:
    for flag, value, description in STOP_FLAGS:
        parser.add_argument(flag, type=_amount, default=0, metavar=value, help=description)


def add_search_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-a", "--all-solutions", action="store_true", help="all solutions, or all improvements")
    add("-i", "--intermediate", action="store_true", help="print each better solution")
    add("-n", "--num-solutions", type=_count, metavar="N", help="stop after N solutions")
    add("-f", "--free-search", action="store_true", help="search freely, which is often far better")
    add("-p", "--parallel", type=_count, default=1, metavar="N", help="use N worker processes")
    add("-r", "--random-seed", type=int, default=0, metavar="N", help="seed the random choices")
    add("-s", "--statistics", action="store_true", help="print statistics")
    # MiniZinc subtracts the time that flattening took, so the limit can arrive negative.
    add("-t", "--time-limit", type=int, metavar="MS", help="stop after MS milliseconds")
    add("-v", "--verbose", action="store_true", help="show progress on standard error")
    add_stop_flags(parser)


def extra_flags() -> list[tuple[str, str, str]]:
    """Those for the rules and the workers: name, help and default. Each takes a value."""
    rules = [
        (f"--{name}", f"auto, or a comma-separated list of: {', '.join(family.names())}", "auto")
        for name, family in FAMILIES.items()
    ]
    return [
        *rules,
        ("--lp-depth", "run the lp rule under up to so many decisions; 0: before search", "0"),
        ("--lp-cuts", "on or off: strengthen the lp rule with cuts on pairs of tasks", "off"),
        ("--plugin", "a comma-separated list of .py files or modules to load", ""),
        ("--cluster", "the address of a Dask scheduler, whose workers then search", ""),
    ]


class _Join(argparse.Action):
    """A repeated flag adds to its comma-separated list."""

    def __call__(
        self, parser: object, given: argparse.Namespace, value: object, option_string: object = None
    ) -> None:
        setattr(given, self.dest, f"{getattr(given, self.dest)},{value}".lstrip(","))


def add_rule_flags(parser: argparse.ArgumentParser) -> None:
    for flag, description, default in extra_flags():
        action: type[_Join] | str = _Join if flag == "--plugin" else "store"
        parser.add_argument(flag, action=action, default=default, help=description, metavar="VALUE")


def options_from(arguments: argparse.Namespace) -> Options:
    """The options given by whichever of the flags above the parser had."""
    given = vars(arguments)
    depth, cuts = given.get("lp_depth", "0"), given.get("lp_cuts", "off")
    if not (depth.isascii() and depth.isdigit() and len(depth) < 10):
        raise InputError(f"--lp-depth: expected a whole number from 0 up, not {depth!r}")
    if cuts not in ("on", "off"):
        raise InputError(f"--lp-cuts: expected on or off, not {cuts!r}")
    milliseconds = given.get("time_limit")
    options = Options(
        all_solutions=given.get("all_solutions", False),
        intermediate=given.get("intermediate", False),
        solutions=given.get("num_solutions"),
        free_search=given.get("free_search", False),
        workers=max(1, given.get("parallel", 1)),
        seed=given.get("random_seed", 0),
        time_limit=max(1, min(milliseconds, 10**12)) / 1000 if milliseconds else None,
        rules={name: given.get(name.replace("-", "_"), "auto") for name in FAMILIES},
        lp_depth=int(depth),
        lp_cuts=cuts == "on",
        plugins=[name for name in given.get("plugin", "").split(",") if name],
        cluster=given.get("cluster") or None,
        rel_gap=given.get("relGap") or None,
        stall=given.get("stall") or None,
    )
    prepare(options)
    return options
