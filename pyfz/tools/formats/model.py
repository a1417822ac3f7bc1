"""A project or job shop as a FlatZinc model, which needs no MiniZinc."""

from collections.abc import Iterable

from pyfz.tools.formats.instance import Instance


def _array(items: Iterable[object]) -> str:
    return f"[{','.join(map(str, items))}]"


def to_flatzinc(instance: Instance) -> str:
    """The outputs are `start`, `makespan` and, where there is a choice, `mode`."""
    writer = _Writer(instance)
    writer.lags()
    for resource in range(len(instance.capacities)):
        writer.resource(resource)
    for budget, limit in enumerate(instance.budgets):
        spent = [
            writer.by_mode(k, [x.spends[budget] for x in task.modes])
            for k, task in enumerate(instance.tasks)
        ]
        writer.post("int_lin_le", _array([1] * len(spent)), _array(spent), limit)
    return ";\n".join([*writer.variables, *writer.constraints, "solve minimize makespan;\n"])


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.tasks = tasks = instance.tasks
        self.constraints: list[str] = []
        longest = [
            max([x.duration for x in each.modes] + [x for _, x in each.lags]) for each in tasks
        ]
        dates = f"var {instance.release}..{instance.release + sum(longest)}"
        self.variables = [f"{dates}: s{k}" for k in range(len(tasks))]
        self.variables.append(f"{dates}: makespan :: output_var")
        self._output("start", "s")
        if instance.has_modes():
            self.variables += [f"var 1..{len(x.modes)}: m{k}" for k, x in enumerate(tasks)]
            self._output("mode", "m")
        self.durations = [
            self.by_mode(k, [x.duration for x in each.modes]) for k, each in enumerate(tasks)
        ]

    def post(self, name: str, *arguments: object, title: str = "") -> None:
        named = f' :: mzn_expression_name("{title}")' if title else ""
        self.constraints.append(f"constraint {name}({','.join(map(str, arguments))}){named}")

    def by_mode(self, task: int, values: list[int]) -> object:
        """A number, or a variable that has the value for the task's mode."""
        if len(set(values)) == 1:
            return values[0]
        name = self._variable(f"{min(values)}..{max(values)}")
        self.post("array_int_element", f"m{task}", _array(values), name)
        return name

    def lags(self) -> None:
        for k, task in enumerate(self.tasks):
            for after in [f"s{other}" for other in task.successors] or ["makespan"]:
                self.post("int_lin_le", "[1,1,-1]", _array([f"s{k}", self.durations[k], after]), 0)
            for other, lag in task.lags:
                self.post("int_lin_le", "[1,-1]", f"[s{k},s{other}]", -lag)
        if any(task.lags for task in self.tasks):
            self.post("int_eq", "s0", 0)  # the lags from the first task are dates

    def resource(self, resource: int) -> None:
        capacity, title = self.instance.capacities[resource], self.instance.resource_names[resource]
        uses = {
            k: [mode.uses.get(resource, 0) * (mode.duration > 0) for mode in task.modes]
            for k, task in enumerate(self.tasks)
        }
        uses = {k: amounts for k, amounts in uses.items() if any(amounts)}
        if uses and capacity == 1 == max(map(max, uses.values())):
            seats = [
                (f"s{k}", self.tasks[k].modes[mode].duration, self._is_in(k, mode))
                for k, amounts in uses.items()
                for mode, amount in enumerate(amounts)
                if amount
            ]
            self.post(
                "pyfz_disjunctive_opt", *map(_array, zip(*seats, strict=True)), "true", title=title
            )
        elif uses:
            loads = [(f"s{k}", self.durations[k], self.by_mode(k, x)) for k, x in uses.items()]
            self.post(
                "fzn_cumulative", *map(_array, zip(*loads, strict=True)), capacity, title=title
            )

    def _is_in(self, task: int, mode: int) -> str:
        if len(self.tasks[task].modes) == 1:
            return "true"
        name = self._variable("bool")
        self.post("int_eq_reif", f"m{task}", mode + 1, name)
        return name

    def _variable(self, kind: str) -> str:
        name = f"x{len(self.variables)}"
        self.variables.append(f"var {kind}: {name} :: var_is_introduced :: is_defined_var")
        return name

    def _output(self, name: str, letter: str) -> None:
        """By job and step, if all jobs have as many steps."""
        count, last = len(self.tasks), self.instance.labels[-1]
        regular = len(last) == 2 and last[0] * last[1] == count
        regular = regular and all(label[1] <= last[1] for label in self.instance.labels)
        first = 1 if len(last) == 2 else self.instance.labels[0][0]
        shape = [f"1..{size}" for size in last] if regular else [f"{first}..{first + count - 1}"]
        items = _array(f"{letter}{k}" for k in range(count))
        self.variables.append(
            f"array [1..{count}] of var int: {name} :: output_array({_array(shape)}) = {items}"
        )
