# pyfz: interpreted
"""Solutions and statistics as MiniZinc reads them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # a run that is stopped while the engine loads still prints its statistics
    from pyfz.flatzinc.model import Output

Statistic = int | float | bool | str


def format_solution(outputs: "list[Output]", values: Mapping[str, Sequence[float]]) -> str:
    lines = []
    for output in outputs:
        items = [_literal(bool(x)) if output.is_bool else str(x) for x in values[output.name]]
        if output.shape is None:
            lines.append(f"{output.name} = {items[0]};\n")
        else:
            sets = "".join(f"{low}..{high}, " for low, high in output.shape)
            lines.append(
                f"{output.name} = array{len(output.shape)}d({sets}[{', '.join(items)}]);\n"
            )
    return "".join(lines) + "----------\n"


def nested(values: list[Any], sizes: list[int]) -> Any:
    """A list in a list for each size. With none, it is the one value."""
    if len(sizes) < 2:
        return values if sizes else values[0]
    step = len(values) // max(1, sizes[0])
    return [nested(values[k * step : (k + 1) * step], sizes[1:]) for k in range(sizes[0])]


def format_statistics(statistics: Mapping[str, Statistic]) -> str:
    lines = [f"%%%mzn-stat: {name}={_figure(name, x)}\n" for name, x in statistics.items()]
    return "".join(lines) + "%%%mzn-stat-end\n"


def _figure(name: str, value: Statistic) -> str:
    """Times and the like are rounded, but not the model's own numbers."""
    return str(value) if name.startswith(("objective", "goal")) else _literal(value)


def _literal(value: Statistic) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return f'"{value}"'
    return f"{value:.4f}" if isinstance(value, float) else str(value)
