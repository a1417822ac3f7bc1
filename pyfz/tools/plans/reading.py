"""From a run to its plan."""

from fractions import Fraction

from pyfz.flatzinc.output import nested
from pyfz.flatzinc.run import Run, Status
from pyfz.tools.models.compilation import PARAMETER, Compilation
from pyfz.tools.namer import Namer
from pyfz.tools.plans.costs import Costs
from pyfz.tools.plans.decisions import tables_of, task_decisions, variables_of
from pyfz.tools.plans.dues import days_off, deadlines, due_dates
from pyfz.tools.plans.machines import paired_machines
from pyfz.tools.plans.plan import Resource, Schedule, Task, amount
from pyfz.tools.plans.resources import Resources
from pyfz.tools.plans.routes import sequenced_machines
from pyfz.tools.plans.seats import Starts
from pyfz.tools.plans.solved import Solved
from pyfz.tools.plans.stocks import find_stocks
from pyfz.tools.plans.tasks import Found, Tasks
from pyfz.tools.plans.titles import is_number, member_name, numbered
from pyfz.tools.solving import STATUS_WORDS, verdict


def read_plan(title: str, run: Run, status: Status, compilation: Compilation) -> Schedule:
    plan = Schedule(title, verdict(run, status), STATUS_WORDS[status], run.objective(), run.bound())
    if run.best() is None:
        return plan
    solved = Solved(run, compilation)
    starts, name = Starts(solved), _objective_name(solved)
    tasks, resources = _tasks_and_resources(solved, starts)
    arrays, costs = variables_of(solved), Costs(solved, name, run.objective())
    sign = solved.stage.goals[0].sign if solved.stage.goals else 1
    titled = _told_apart(resources.all)
    charges = costs.of_tasks(tasks, sign)
    for number, shares in resources.shares.items():
        for task, share in shares.items():
            if cost := amount(Fraction(f"{share:.2f}")):
                charges.setdefault(task, {})[f"share of {titled[number].title}"] = cost
    due, latest = due_dates(solved, starts, tasks), deadlines(solved, tasks)
    decisions = task_decisions(arrays, tasks)
    rows = [
        _task(solved, each)._replace(
            due=due.get(each.name),
            deadline=latest.get(each.name),
            costs=charges.get(each.name, {}),
            decisions=decisions.get(each.name, {}),
        )
        for each in tasks.all
    ]
    return plan._replace(
        outcome=f"{'goals' if len(run.goals()) > 1 else name} {plan.outcome}".strip(),
        goals=run.goals(),
        maximises=sign < 0,
        costs=costs.all,
        tasks=sorted(rows, key=lambda task: (task.start is None, task.start, task.end)),
        resources=titled,
        stocks=find_stocks(solved),
        days_off=days_off(solved, tasks),
        tables=tables_of(arrays, tasks),
        values={x: nested(own.values, list(map(len, own.named.axes))) for x, own in arrays.items()},
    )


def _tasks_and_resources(solved: Solved, starts: Starts) -> tuple[Tasks, Resources]:
    facts = solved.structure.facts
    namer = Namer([x.named for x in solved.arrays.values() if x.role != PARAMETER and not x.is_set])
    stated = starts.stated()
    numbers = range(len(facts.hard) + len(facts.soft), len(solved.data.resources))
    summed = {k: seats for k in numbers if (seats := starts.summed(k))}
    machines = paired_machines(solved, namer) + sequenced_machines(solved, starts, namer)
    groups = [seats for _, seats in [*stated, *summed.items(), *machines]]
    tasks = Tasks(solved, namer, starts, groups)
    resources = Resources(solved, tasks)
    for each, seats in stated:
        resources.add_stated(each, seats)
    for number, seats in summed.items():
        resources.add_summed(number, seats)
    for title, seats in machines:
        resources.add_machine(title, seats)
    return tasks, resources


def _told_apart(resources: list[Resource]) -> list[Resource]:
    titles = numbered([each.title for each in resources])
    headings = numbered([each.heading for each in resources], in_brackets=False)
    return [
        each._replace(title=title, heading=heading)
        for each, title, heading in zip(resources, titles, headings, strict=True)
    ]


def _task(solved: Solved, found: Found) -> Task:
    """Its family is its kind of setup, or else its row, if the starts are a table."""
    if found.start is None:
        return Task(found.name, None, None, note="absent")
    family = next((seat.kind for seat in found.seats if seat.kind), "")
    row = found.name
    if len(found.slots) == 1 and (array := solved.arrays[found.slots[0][0]]).named.axes:
        first = member_name(solved, array.sets[0], array.named.indices(found.slots[0][1])[0])
        if len(array.named.axes) == 1:
            row = row if is_number(first) else first
        elif not family:
            family = f"{array.named.name}[{first},…]" if is_number(first) else first
    note = "of unknown duration" if found.length is None else ""
    return Task(found.name, found.start, found.start + (found.length or 0), family, row, note=note)


def _objective_name(solved: Solved) -> str:
    """Empty if there is no objective."""
    if not solved.stage.goals:
        return ""
    item = solved.stage.goals[0].item
    names = (x for x, own in solved.arrays.items() if own.named[1:] == ([], [item]))
    return next(names, "objective")
