"""`pyfz explain`: why a model has no solution, in the model's own terms."""

import json
from argparse import Namespace

from pyfz.core.errors import InputError, Interrupted
from pyfz.fzn import SIGNALS
from pyfz.tools.blaming import about
from pyfz.tools.explaining.reporting import Report, lines_of, report_of
from pyfz.tools.explaining.searching import Search
from pyfz.tools.files import require_files
from pyfz.tools.flatten import check_model
from pyfz.tools.models.compilation import compiler_for
from pyfz.tools.solving import stoppable


def explain(arguments: Namespace) -> int:
    if arguments.time_limit < 0:
        raise InputError("-t takes a whole number from 0 up")
    report = explanation_of(arguments, min(arguments.time_limit, 10**12) / 1000, SIGNALS)
    print(json.dumps(report) if arguments.json else "\n".join(lines_of(report)))
    return 0


def explanation_of(arguments: Namespace, seconds: float | None, signals: tuple[str, ...]) -> Report:
    files = [arguments.model, *arguments.data]
    if not arguments.model.endswith(".mzn"):
        raise InputError(f"{arguments.model}: explain takes a .mzn model first, then its data")
    require_files(files)
    check_model(files, arguments)
    with stoppable(signals) as stopper, compiler_for(arguments, stopper.clock) as compiler:
        search = Search(compiler, arguments.plugin)
        if seconds:
            stopper.limit(seconds)
        was_stopped = False
        try:
            search.run()
        except Interrupted:
            was_stopped = True
        except InputError as fault:
            raise about(arguments, fault) from None
        search.find_reason()
    return report_of(search, was_stopped)
