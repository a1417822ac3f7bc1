"""The pictures of a comparison."""

from pyfz.tools import pictures
from pyfz.tools.comparing.trials import Trial, by_instance

MAX_PANELS = 60


def plot_progress(trials: list[Trial], path: str) -> None:
    """The objective over time, for each instance. A star marks a proof."""
    groups = by_instance(trials)[:MAX_PANELS]
    columns = min(len(groups), 3)
    rows = -(-len(groups) // columns)
    figure = pictures.new_figure(5 if len(groups) == 1 else 3 * rows + 0.5)
    legend, solvers = {}, list(dict.fromkeys(trial.solver for trial in trials))
    for number, group in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.set(title=group[0].instance, xlabel="seconds", ylabel="objective")
        axes.locator_params(axis="y", integer=True, min_n_ticks=1)
        for trial in group:
            k = solvers.index(trial.solver)
            history = trial.history + [(trial.seconds, value) for _, value in trial.history[-1:]]
            times, values = [x for x, _ in history], [y for _, y in history]
            (legend[trial.solver],) = axes.step(times, values, where="post", color=f"C{k}")
            axes.plot(times[:-1], values[:-1], ".", color=f"C{k}")
            if trial.status == "optimal":
                axes.plot(times[-1:], values[-1:], "*", color=f"C{k}", markersize=13)
        axes.set_xlim(left=0)
    figure.legend(
        legend.values(), legend.keys(), loc="outside upper center", ncols=4, frameon=False
    )
    pictures.save(figure, path)


def plot_summary(trials: list[Trial], path: str) -> None:
    """For each solver, how many instances it has proved within each time."""
    figure = pictures.new_figure(5)
    axes, last = figure.add_subplot(), max(trial.seconds for trial in trials)
    for solver in dict.fromkeys(trial.solver for trial in trials):
        times = sorted(x.seconds for x in trials if x.solver == solver and x.is_proved())
        counts = [*range(len(times) + 1), len(times)]
        axes.step([0, *times, last], counts, where="post", label=f" {solver}")
    axes.set(xlabel="seconds", ylabel=f"instances proved, of {len(by_instance(trials))}")
    axes.set(xlim=(0, None), ylim=(0, 1.05 * len(by_instance(trials))))
    axes.locator_params(axis="y", integer=True)
    axes.legend(frameon=False)
    pictures.save(figure, path)
