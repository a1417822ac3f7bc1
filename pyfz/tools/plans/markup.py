"""A plan's tables in HTML."""

from collections.abc import Iterable
from html import escape

from pyfz.tools.plans.charts import FAMILIES
from pyfz.tools.plans.plan import Table
from pyfz.tools.plans.table import cell_text

MOST_CELLS = 100_000  # of one table


def grid_colours(table: Table) -> dict[str, str]:
    """Where a grid has few values, such as shifts, each has a colour. Nothing and 0 have none."""
    values = dict.fromkeys(cell_text(x) for row in table.rows for x in row[1:] if x)
    is_few = table.is_grid and len(values) <= len(FAMILIES)
    return dict(zip(sorted(values), FAMILIES, strict=False)) if is_few else {}


def table_html(table: Table) -> str:
    """Words stand to the left, and numbers to the right."""
    colours, most = grid_colours(table), MOST_CELLS // len(table.head)
    is_text = [any(isinstance(x, str | list) for x in own) for own in zip(*table.rows, strict=True)]

    def line(cells: Iterable[object], tag: str) -> str:
        found = []
        for k, cell in enumerate(cells):
            text = "" if cell is False and table.is_grid else cell_text(cell)
            style = "text-align:left;" * (k < len(is_text) and is_text[k])
            style += f"background:{colours[text]}" if k and tag == "td" and text in colours else ""
            opening = f'{tag} style="{style}"' if style else tag
            found.append(f"<{opening}>{escape(text)}</{tag}>")
        return f"<tr>{''.join(found)}</tr>\n"

    body = "".join(line(row, "td") for row in table.rows[:most])
    rest = len(table.rows[most:])
    note = f"<p>{rest} more rows are left out here. A .json file has them.</p>" if rest else ""
    opening = '<table class="grid">' if table.is_grid else "<table>"
    return f"{opening}<thead>{line(table.head, 'th')}</thead><tbody>{body}</tbody></table>{note}"


def folded(table: Table, is_open: bool = False) -> str:
    opening = f"<details{' open' * is_open}><summary>{escape(table.title)}</summary>"
    return f'{opening}<div class="wide">{table_html(table)}</div></details>'
