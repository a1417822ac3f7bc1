"""What a comparison prints: a row for each run, and a summary of many instances."""

from pyfz.tools.comparing.records import HEADS, cells
from pyfz.tools.comparing.trials import Trial, by_instance, contradictions
from pyfz.tools.terminal import print_table


def print_runs(trials: list[Trial]) -> None:
    groups, notes, is_spread = [], [], any(trial.where for trial in trials)
    for group in by_instance(trials):
        rows = [[*map(str, cells(trial)), *[trial.where] * is_spread] for trial in group]
        for k, (row, trial) in enumerate(zip(rows, group, strict=True)):
            found = contradictions(trial, group)
            row[0], row[2] = "" if k else row[0], row[2] + (" (!)" if found else "")
            notes += [f"contradiction on {trial.instance}: {each}" for each in found]
            if trial.error:
                notes.append(f"{trial.solver} failed on {trial.instance}: {trial.error}")
        groups.append(rows)
    print_table([*HEADS, *["where"] * is_spread], groups, numeric=HEADS[3:])
    for note in dict.fromkeys(notes):
        print(note)


def print_summary(trials: list[Trial]) -> None:
    """Wins and losses are against the first solver, on the instances that both have run."""
    groups = [{trial.solver: trial for trial in group} for group in by_instance(trials)]
    solvers = list(dict.fromkeys(trial.solver for trial in trials))
    rows = []
    for solver in solvers:
        own = [(group[solver].merit(), group) for group in groups if solver in group]
        best = [x[0] and x[:2] == max(y.merit() for y in group.values())[:2] for x, group in own]
        pairs = [(x, group[solvers[0]].merit()) for x, group in own if solvers[0] in group]
        counts = [len(own), sum(x[0] for x, _ in own), sum(best), sum(x[2] for x, _ in own)]
        against = [sum(x > y for x, y in pairs), sum(x < y for x, y in pairs)]
        rows.append(
            [solver, *map(str, counts), *("" if solver == solvers[0] else str(x) for x in against)]
        )
    heads = ("solver", "runs", "answered", "best", "proved", "wins", "losses")
    print()
    print_table(heads, [rows], numeric=heads[1:])
    if len(solvers) > 1:
        print(f"Wins and losses are against {solvers[0]}: by the objective, and then by the proof.")
