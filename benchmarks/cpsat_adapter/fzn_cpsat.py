#!/usr/bin/env python3
"""CP-SAT as a MiniZinc solver, through the `ortools` package, which has no FlatZinc front end.

It needs a MiniZinc that writes FlatZinc in JSON, such as 2.10. There are 8 workers by default, for
CP-SAT's full portfolio. With `--core` they share one core, so that a race against one thread is
even. `--seconds` starts once the model is built, so that CP-SAT is not charged for this adapter.
"""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model as cp

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from benchmarks.cpsat_adapter.translation import Translation


class Printer(cp.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, flat: dict[str, Any], names: dict[str, Any]) -> None:
        super().__init__()
        self.flat, self.names = flat, names

    def on_solution_callback(self) -> None:
        for name in self.flat["output"]:
            array = self.flat["arrays"].get(name)
            shown = self._shown(name) if array is None else list(map(self._shown, array["a"]))
            print(f"{name} = {json.dumps(shown)};")
        print("----------", flush=True)

    def _shown(self, item: Any) -> Any:
        if not isinstance(item, str):
            return item
        value = self.value(self.names[item])
        return bool(value) if self.flat["variables"][item]["type"] == "bool" else value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for flag in "aifs":
        parser.add_argument(f"-{flag}", action="store_true")
    for flag, default in {"-p": 8, "-r": 1, "-t": 0, "--core": -1}.items():
        parser.add_argument(flag, type=int, default=default)
    parser.add_argument("--seconds", type=float, default=0)
    parser.add_argument("file", type=Path)
    options = parser.parse_args()
    flat = json.loads(options.file.read_text(encoding="utf-8"))
    translation, optimises = Translation(flat), flat["solve"]["method"] != "satisfy"
    if options.core >= 0:
        os.sched_setaffinity(0, {options.core})
    solver = cp.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = options.p, options.r
    if limit := options.seconds or options.t / 1000:
        solver.parameters.max_time_in_seconds = limit
    status = solver.solve(translation.model, Printer(flat, translation.names))
    if status == cp.MODEL_INVALID:
        raise SystemExit(translation.model.validate())
    if options.s:
        # Stopped during its presolve, CP-SAT leaves the bound at 0, which then proves nothing.
        is_bound = status in (cp.OPTIMAL, cp.FEASIBLE) or solver.best_objective_bound != 0
        if optimises and is_bound:
            print(f"%%%mzn-stat: objectiveBound={round(solver.best_objective_bound)}")
        print(f"%%%mzn-stat: solveTime={solver.wall_time:.3f}\n%%%mzn-stat-end")
    endings = {cp.INFEASIBLE: "=====UNSATISFIABLE=====", cp.UNKNOWN: "=====UNKNOWN====="}
    print("==========" if optimises and status == cp.OPTIMAL else endings.get(status, ""))


if __name__ == "__main__":
    main()
