"""`pyfz explain`: why a model has no solution, in the model's own terms."""

import json
import tempfile
from argparse import Namespace
from pathlib import Path

from pyfz.core.errors import InputError, Interrupted
from pyfz.tools.blaming import about
from pyfz.tools.explaining.reporting import lines_of, report_of
from pyfz.tools.explaining.searching import Search
from pyfz.tools.files import require_files
from pyfz.tools.flatten import check_model
from pyfz.tools.models.compiler import Compiler
from pyfz.tools.solving import stoppable
from pyfz.tools.sources import gather


def explain(arguments: Namespace) -> int:
    files = [arguments.model, *arguments.data]
    if not arguments.model.endswith(".mzn"):
        raise InputError(f"{arguments.model}: explain takes a .mzn model first, then its data")
    if arguments.time_limit < 0:
        raise InputError("-t takes a whole number from 0 up")
    require_files(files)
    check_model(files, arguments)
    sources = gather(files, arguments.include)
    with stoppable() as stopper, tempfile.TemporaryDirectory() as folder:
        compiler = Compiler(sources, arguments.define, Path(folder).resolve(), stopper.clock)
        search = Search(compiler, arguments.plugin)
        if arguments.time_limit:
            stopper.limit(min(arguments.time_limit, 10**12) / 1000)
        was_stopped = False
        try:
            search.run()
        except Interrupted:
            was_stopped = True
        except InputError as fault:
            raise about(arguments, fault) from None
    report = report_of(search, was_stopped)
    print(json.dumps(report) if arguments.json else "\n".join(lines_of(report)))
    return 0
