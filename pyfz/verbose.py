"""What `-v` shows on standard error."""

import os
import sys
from typing import TYPE_CHECKING

from pyfz.core.clock import Clock

if TYPE_CHECKING:
    from pyfz.flatzinc.run import Run

SECONDS_BETWEEN_LINES = 3.0


class Log(Clock):
    """A clock that, when polled after a silence, says how the run is going."""

    def __init__(self) -> None:
        super().__init__()
        self.run: Run | None = None
        self.enabled = False
        self.due = SECONDS_BETWEEN_LINES
        self.process = os.getpid()  # forked workers keep quiet

    def poll(self) -> None:
        super().poll()
        if self.enabled and self.elapsed() >= self.due:
            self.say("searching" if self.run else "loading")

    def say(self, event: str) -> None:
        if not self.enabled or os.getpid() != self.process:
            return
        self.due = self.elapsed() + SECONDS_BETWEEN_LINES
        figures = {}
        if run := self.run:
            from pyfz.flatzinc.stopping import percent

            figures = {
                "nodes": run.store.nodes,
                "solutions": max(run.solutions, run.progress.solutions),
                "best": ", ".join(map(str, run.goals())) or None,
                "bound": run.bound(),
                "gap": percent(gap) if (gap := run.gap()) else None,
            }
        text = "".join(f"  {name} {value}" for name, value in figures.items() if value is not None)
        if event == "solution" and run and run.progress.finder:
            text += f"  by {run.progress.finder}"
        print(f"pyfz: {self.elapsed():7.2f} s  {event:9}{text}", file=sys.stderr, flush=True)
