"""Tables for people to read."""

from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table


def console(stderr: bool = False) -> Console:
    """Names such as `start[Paint]` are not markup, and a pipe has no width to wrap at."""
    made = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal:
        made.width = 10_000
    return made


def print_table(
    heads: Sequence[str],
    groups: Iterable[Iterable[Sequence[str]]],
    numeric: Collection[str] = (),
) -> None:
    """A rule separates the groups of rows. `numeric` names the columns to align on the right."""
    table = Table(box=box.HORIZONTALS, show_edge=False, pad_edge=False)
    for head in heads:
        table.add_column(head, justify="right" if head in numeric else "left", overflow="fold")
    for group in groups:
        for row in group:
            table.add_row(*row)
        table.add_section()
    printer = console()
    with printer.capture() as captured:  # rich would exit by itself on a closed pipe
        printer.print(table)
    print(*(line.rstrip() for line in captured.get().splitlines()), sep="\n")
