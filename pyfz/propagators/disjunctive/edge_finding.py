"""Edge finding on a machine."""

from typing import final

from mypy_extensions import i64

from pyfz.propagators.scheduling.edges import EdgeDetector
from pyfz.propagators.scheduling.timeline import Span, Timeline


@final
class MachineEdgeFinding(EdgeDetector):
    """If `est(S + i) + d(S + i) > lct(S)`, then `i` comes after all of `S`: `est_i >= ect(S)`.

    It also fails on an overload. Source: Vilim 2004. Cost: O(n log n).
    """

    def outlasts(self, span: Span, position: i64, envelope: i64) -> bool:
        return span.push(envelope)

    def filter(self, timeline: Timeline) -> bool:
        return self.detect(timeline)
