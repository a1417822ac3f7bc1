"""`pyfz explain`: why a model has no solution, in the model's own terms."""

import json
from argparse import Namespace
from contextlib import suppress
from typing import Any

from pyfz.core.errors import InputError, Interrupted
from pyfz.tools.explaining.rewriting import rewrite
from pyfz.tools.explaining.searching import Search
from pyfz.tools.files import require_files, shortened
from pyfz.tools.flatten import check_model, definitions, passed_on
from pyfz.tools.solving import about, stoppable
from pyfz.tools.sources import gather

Report = dict[str, Any]


def explain(arguments: Namespace) -> int:
    files = [arguments.model, *arguments.data]
    if not arguments.model.endswith(".mzn"):
        raise InputError(f"{arguments.model}: explain takes a .mzn model first, then its data")
    if arguments.time_limit < 0:
        raise InputError("-t takes a whole number from 0 up")
    require_files(files)
    check_model(files, passed_on(arguments))
    flags = definitions(arguments)
    with stoppable() as stopper:
        search = Search(
            rewrite(gather(files, arguments.include)), flags, arguments.plugin, stopper.clock
        )
        if arguments.time_limit:
            stopper.limit(min(arguments.time_limit, 10**12) / 1000)
        try:
            with suppress(Interrupted):
                search.run()
        except InputError as fault:
            raise about(arguments.model, fault) from None
    report = _report(search)
    print(json.dumps(report) if arguments.json else "\n".join(_lines(report)))
    return 0


def _report(search: Search) -> Report:
    if search.status != "unsatisfiable":
        return {"status": search.status, "minimal": False, "constraints": []}
    keys = sorted(search.rigid.items + search.loose.items, key=lambda key: int(key.split()[0]))
    constraints = [_constraint(search, key) for key in keys]
    return {"status": search.status, "minimal": search.is_minimal(), "constraints": constraints}


def _constraint(search: Search, key: str) -> Report:
    number, _, loops = key.partition(" ")
    part = search.model.parts[int(number)]
    found: Report = {"file": shortened(part.file), "line": part.line, "text": part.text}
    details: Report = {"name": part.name, "loops": loops}
    if not part.is_rigid:
        details["variables"] = search.compiled([]).variables_of(key)
    elif search.tasks is not None:
        details["tasks"] = search.compiled(search.rigid.items).task_names(key, search.tasks.items)
    return found | {name: value for name, value in details.items() if value}


def _lines(report: Report) -> list[str]:
    if report["status"] == "satisfiable":
        return ["The model has a solution, so there is nothing to explain."]
    if report["status"] == "unknown":
        return ["It is not known whether the model has a solution; -t sets the time limit."]
    if not report["constraints"]:
        return [
            "The model has no solution, even without its constraints: a variable's domain is",
            "empty, or does not hold the value that the variable is defined to have.",
        ]
    lines = ["The model has no solution. Within the declared domains, these cannot all hold:"]
    previous = None
    for each in report["constraints"]:
        if previous != (place := (each["file"], each["line"], each["text"])):
            name = f' "{each["name"]}"' if "name" in each else ""
            lines += ["", f"{each['file']}, line {each['line']}{name}:", f"  {each['text']}"]
        previous = place
        details = [f"for {each['loops']}"] if "loops" in each else []
        details += [f"on {', '.join(each['variables'])}"] if "variables" in each else []
        details += [f"with the tasks {', '.join(each['tasks'])}"] if "tasks" in each else []
        lines += [f"    {', '.join(details)}"] if details else []
    if report["minimal"]:
        return [*lines, "", "The set is minimal: without any one of them, the rest can hold."]
    return [
        *lines,
        "",
        "The set may not be minimal, since the search was stopped; -t sets the time limit.",
    ]
