# pyfz: interpreted
"""The rows of the hard loads, and the forms of the overloads and peaks."""

from pyfz.bounds.linear.profiles import Profile, fits
from pyfz.bounds.linear.programme import Form
from pyfz.bounds.linear.rows import Linearisation, tangents
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.loads import HardLoad, Load
from pyfz.structure.graph.overloads import Overload, Peak, SoftLoad

MOST_ENTRIES = 1_500_000  # of all the loads together


class Resources:
    """A soft load has a column for each cell: the area that lies above the limit there."""

    def __init__(self, forms: Linearisation, graph: ExpressionGraph) -> None:
        self.graph = graph
        self.entries = MOST_ENTRIES // max(2, sum(isinstance(x, Load) for x in graph.nodes))
        self.forms = forms
        self.programme = forms.programme
        self.profiles: dict[SoftLoad, Profile] = {}
        self.areas: dict[tuple[SoftLoad, int], list[tuple[Form, int]]] = {}  # with their lengths

    def add_all(self) -> None:
        graph = self.graph
        for node in graph.nodes:
            if isinstance(node, Overload) and fits(node.load):
                self.forms.forms[node, None] = self._overload(node)
            elif isinstance(node, Peak) and fits(node.load):
                self.forms.forms[node, None] = self._peak(node)
        for profile in [*self.profiles.values(), *map(self._hard, filter(fits, graph.hard_loads))]:
            profile.add_rows()

    def _hard(self, load: HardLoad) -> Profile:
        """Where bands overlap, their rooms add up."""
        dates = sorted({date for band in load.bands for date in band.dates})
        profile = Profile(self.forms, load, dates, self.entries)
        for band in load.bands:
            capacity = Form.sum([(1, self.forms.opened(band.capacity, -1))], band.limit)
            for cell in profile.cells(*band.dates):
                known = profile.rooms.get(cell, Form())
                profile.rooms[cell] = Form.sum([(1, known), (profile.lengths[cell], capacity)])
        return profile

    def _overload(self, node: Overload) -> Form:
        """A priced sum of its cells' areas, and of their squares."""
        items: list[tuple[int, Form]] = []
        for period, (linear, squared) in node.prices.items():
            height = max(0, node.load.height - node.load.limits[period])
            for area, length in self._areas(node.load, period):
                items.append((linear, area))
                if squared:
                    most = height * min(length * height, node.load.energy)
                    items.append((squared, square := self.programme.column(0, most)))
                    for k in tangents(0, height):
                        line = Form.sum([(2 * k + 1, area)], -k * (k + 1) * length)
                        self.forms.hold(line, square, 1)
        return Form.sum(items)

    def _peak(self, node: Peak) -> Form:
        """It is at least the mean height of each cell's area."""
        own = self.programme.column(node.low, node.high)
        for area, length in self._areas(node.load, node.period):
            self.forms.hold(area, Form.sum([(length, own)]), 1)
        return own

    def _areas(self, load: SoftLoad, period: int) -> list[tuple[Form, int]]:
        if load not in self.profiles:
            self.profiles[load] = Profile(self.forms, load, load.dates, self.entries)
        if (load, period) not in self.areas:
            profile, limit = self.profiles[load], load.limits[period]
            areas = self.areas[load, period] = []
            for cell in profile.cells(*load.dates[period : period + 2]):
                length = profile.lengths[cell]
                area = self.programme.column(0, length * max(0, load.height - limit))
                profile.rooms[cell] = Form.sum([(1, area)], length * limit)
                areas.append((area, length))
        return self.areas[load, period]
