"""The crew for `Run.search`. This module does not load Dask unless a cluster is named."""

from contextlib import AbstractContextManager, closing, nullcontext

from pyfz.flatzinc.run import Run
from pyfz.search.sharing.messages import Crew


def hire(run: Run) -> AbstractContextManager[Crew | None]:
    if not run.options.cluster:
        return nullcontext()
    from pyfz.cluster.crew import DaskCrew

    return closing(DaskCrew(run.options.cluster, run.text, run.options, run.store, run.stage.kept))
