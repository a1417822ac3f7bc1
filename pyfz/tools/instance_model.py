"""A project or job shop as a FlatZinc model, which needs no MiniZinc."""

from collections.abc import Iterable

from pyfz.tools.instances import Instance


def _array(items: Iterable[object]) -> str:
    return f"[{','.join(map(str, items))}]"


def to_flatzinc(instance: Instance) -> str:
    """The outputs are `start` and `makespan`, and each resource carries its name."""
    tasks = instance.tasks
    horizon = sum(task.duration for task in tasks)
    starts = [f"s{k}" for k in range(len(tasks))]
    shape = _array(f"1..{size}" for size in instance.shape)
    items = [f"var 0..{horizon}: {start}" for start in starts]
    items += [
        f"var 0..{horizon}: makespan :: output_var",
        f"array [1..{len(tasks)}] of var int: start :: output_array({shape}) = {_array(starts)}",
    ]
    users: list[list[tuple[str, int, int]]] = [[] for _ in instance.capacities]
    for start, task in zip(starts, tasks, strict=True):
        for after in [starts[k] for k in task.successors] or ["makespan"]:
            items.append(f"constraint int_lin_le([1,-1],[{start},{after}],{-task.duration})")
        for resource, use in task.uses.items():
            if use and task.duration:
                users[resource].append((start, task.duration, use))
    for name, capacity, used in zip(
        instance.resource_names, instance.capacities, users, strict=True
    ):
        if not used:
            continue
        when, durations, uses = map(_array, zip(*used, strict=True))
        if capacity == 1 and all(use == 1 for _, _, use in used):
            call = f"fzn_disjunctive_strict({when},{durations})"
        else:
            call = f"fzn_cumulative({when},{durations},{uses},{capacity})"
        items.append(f'constraint {call} :: mzn_expression_name("{name}")')
    return ";\n".join([*items, "solve minimize makespan;\n"])
