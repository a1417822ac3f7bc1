"""What a search has found, as data and as text."""

from typing import Any

from pyfz.tools.explaining.parts import number_of
from pyfz.tools.explaining.rewriting import Rewritten
from pyfz.tools.explaining.searching import Search
from pyfz.tools.files import shortened
from pyfz.tools.models.compiler import DEFINE

Report = dict[str, Any]

_KINDS = {"definition": " (a definition)", "objective": " (the solve item)"}


def report_of(search: Search, was_stopped: bool) -> Report:
    report: Report = {"status": search.status, "minimal": False, "constraints": []}
    if (model := search.model) is not None:
        paths = list(model.outline.texts)
        keys = sorted(
            search.conflict.items,
            key=lambda key: (paths.index((x := model.part(key)).path), x.line, number_of(key)),
        )
        report["minimal"] = search.is_minimal()
        report["constraints"] = [_entry(search, model, key) for key in keys]
        if search.guarded is None and any(model.part(key).kind == "constraint" for key in keys):
            report["whole_items"] = True
    if search.reason is not None:
        report["reason"] = search.reason
    if not (was_stopped or report["minimal"] or search.status == "satisfiable"):
        report["undecided"] = True
    return report


def _entry(search: Search, model: Rewritten, key: str) -> Report:
    part = model.part(key)
    file = DEFINE.strip() if part.path.startswith(DEFINE) else shortened(part.path)
    details: Report = {
        "kind": "" if part.kind == "constraint" else part.kind,
        "name": part.name,
        "let": part.lets,
        "since": part.since,
        "loops": key.partition(" ")[2],
    }
    if search.guarded and not part.is_rigid:
        details["variables"] = search.guarded.variables_of(key, model.used_by([key]))
    elif search.tasks:
        compiled, tasks = search.tasks
        details["tasks"] = compiled.task_names(key, tasks.items)
    found: Report = {"file": file, "line": part.line, "text": part.text}
    return found | {name: value for name, value in details.items() if value}


def lines_of(report: Report) -> list[str]:
    if report["status"] == "satisfiable":
        return ["The model has a solution, so there is nothing to explain."]
    if report["status"] == "unknown":
        advice = "give each variable bounds" if "undecided" in report else "-t sets the time limit"
        return [f"It is not known whether the model has a solution; {advice}."]
    if not report["constraints"]:
        return [
            "The model has no solution, even without its constraints and the definitions of its",
            "variables. Look in the declarations for an empty domain or an undefined value.",
        ]
    lines = ["The model has no solution. Within the declared domains, these cannot all hold:"]
    previous = None
    for each in report["constraints"]:
        if previous != (heading := _heading(each)):
            lines += heading
        previous = heading
        if details := _details(each):
            lines.append(f"    {', '.join(details)}")
    lines.append("")
    if "reason" in report:
        scope = ", for the whole model" * report["reason"]["whole_model"]
        lines += [f"In numbers{scope}: {report['reason']['text']}.", ""]
    if "whole_items" in report:
        lines.append("Each constraint item is shown whole, since its parts could not be tested.")
    return lines + _verdict(report)


def _heading(entry: Report) -> list[str]:
    name = f' "{entry["name"]}"' if "name" in entry else _KINDS.get(entry.get("kind", ""), "")
    return [
        "",
        f"{entry['file']}, line {entry['line']}{name}:",
        f"  {entry['text']}",
        *(f"    where {each}" for each in entry.get("let", [])),
        *(f"    since {each}" for each in entry.get("since", [])),
    ]


def _details(entry: Report) -> list[str]:
    details = []
    if "loops" in entry:
        details.append(f"for {entry['loops']}")
    if "variables" in entry:
        details.append(f"on {', '.join(entry['variables'])}")
    if "tasks" in entry:
        details.append(f"with the tasks {', '.join(entry['tasks'])}")
    return details


def _verdict(report: Report) -> list[str]:
    if report["minimal"]:
        return ["The set is minimal: without any one of them, the rest can hold."]
    if "undecided" in report:
        return [
            "The set may not be minimal: without one of them, MiniZinc cannot compile the rest, or",
            "a variable has no bounds.",
        ]
    return ["The set may not be minimal, since the search was stopped; -t sets the time limit."]
