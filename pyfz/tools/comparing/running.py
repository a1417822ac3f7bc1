"""Carrying out one trial with MiniZinc."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pyfz.tools.comparing.entrants import Entrant
from pyfz.tools.comparing.guard import guarded
from pyfz.tools.comparing.trials import Number, Trial
from pyfz.tools.driver import find_driver

_STATUSES = {"OPTIMAL_SOLUTION": "optimal", "SATISFIED": "feasible", "ALL_SOLUTIONS": "feasible"}

# The sum makes a number of an enum, and the names of the model's variables are never read.
_OBJECTIVE = 'output :: "pyfz_objective" [show(_objective + 0)];\n'

Message = dict[str, Any]


def carry_out(
    trial: Trial,
    entrant: Entrant,
    arguments: list[str],
    milliseconds: int,
    is_cancelled: Callable[[], bool] | None = None,
) -> None:
    """Fill in `trial`. `arguments` are MiniZinc's files, and the flags that go with them."""
    words = [*entrant.words, *arguments]
    with tempfile.TemporaryDirectory() as folder:
        method = goal_of(trial, words)
        if trial.error:
            return
        if method != "sat":
            Path(folder, "objective.mzn").write_text(_OBJECTIVE, encoding="utf-8")
            words += [str(Path(folder, "objective.mzn")), *["-a"] * entrant.streams]
        words += ["-s", "--output-time"]
        if milliseconds > 0:
            words += ["--time-limit", str(milliseconds)]
        began = time.monotonic()
        messages = _messages(trial, words, is_cancelled)
        trial.seconds = time.monotonic() - began
    if not trial.error:
        _read(trial, messages, method != "sat")


def goal_of(trial: Trial, words: list[str]) -> str:
    """One of min, max and sat. It also tells the trial."""
    messages = _messages(trial, [*words, "--model-interface-only"], None)
    method = next((str(each["method"]) for each in messages if "method" in each), "sat")
    trial.maximises = method == "max"
    return method


def _messages(
    trial: Trial, words: list[str], is_cancelled: Callable[[], bool] | None
) -> list[Message]:
    """What MiniZinc prints. If it fails, the trial gets the error."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        command = [str(find_driver().executable), "--json-stream", *words]
        with guarded(command, output, errors) as process:
            while process.returncode is None and not (is_cancelled and is_cancelled()):
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.05 if is_cancelled else None)
        output.seek(0)
        errors.seek(0)
        messages: list[Message] = []
        for line in output.read().decode(errors="replace").splitlines():
            with suppress(ValueError):
                messages += [json.loads(line, strict=False)] if line.startswith("{") else []
        complaint = errors.read().decode(errors="replace").strip()
    faults = [each for each in messages if each.get("type") == "error"]
    if faults or process.returncode or any(each.get("status") == "ERROR" for each in messages):
        trial.status = "error"
        trial.error = _described(faults[0]) if faults else complaint or "it ended with an error"
    return messages


def _described(fault: Message) -> str:
    where = fault.get("location") or {}
    place = f"{where['filename']}:{where.get('firstLine')}: " if where.get("filename") else ""
    return f"{place}{fault.get('message') or fault.get('what')}".strip()


def _read(trial: Trial, messages: list[Message], optimises: bool) -> None:
    statistics: dict[str, Any] = {}
    for message in messages:
        statistics |= message.get("statistics", {})
        if message.get("type") == "status":
            trial.status = _STATUSES.get(message["status"], message["status"].lower())
        elif message.get("type") == "solution":
            trial.status = "feasible"
            if optimises:
                trial.objective = value = json.loads(message["output"]["pyfz_objective"])
                trial.history.append((message.get("time", 0) / 1000, value))
    trial.nodes = statistics.get("nodes")
    bound = statistics.get("objectiveBound")
    if trial.status == "optimal":
        trial.bound = trial.objective
    elif optimises and trial.status != "unsatisfiable" and isinstance(bound, Number):
        trial.bound = int(bound) if float(bound).is_integer() else bound
