"""`cumulative` and `disjunctive`."""

from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import FAMILIES, FINISHERS, Context, predicate
from pyfz.propagators.cumulative.inferred import post_inferred
from pyfz.propagators.cumulative.post import CUMULATIVE, post_cumulative
from pyfz.propagators.disjunctive.post import DISJUNCTIVE, post_disjunctive
from pyfz.propagators.scheduling.resource import make_tasks

FAMILIES.update({family.name: family for family in (CUMULATIVE, DISJUNCTIVE)})
FINISHERS.append(lambda context: context.statistics.update(post_inferred(context.store)))

Variables = list[IntVar]


@predicate("pyfz_cumulative_opt", "[vi] [vi] [vi] [vb] vi")
def optional_cumulative(
    context: Context,
    starts: Variables,
    durations: Variables,
    uses: Variables,
    presences: Variables | None,
    capacity: IntVar,
) -> None:
    tasks = make_tasks(context.store, starts, durations, uses, presences)
    post_cumulative(context.store, tasks, capacity, context.choice(CUMULATIVE), context.throttles)


@predicate("fzn_cumulative", "[vi] [vi] [vi] vi")
def cumulative(
    context: Context, starts: Variables, durations: Variables, uses: Variables, capacity: IntVar
) -> None:
    optional_cumulative(context, starts, durations, uses, None, capacity)


@predicate("pyfz_disjunctive_opt", "[vi] [vi] [vb] b")
def optional_disjunctive(
    context: Context,
    starts: Variables,
    durations: Variables,
    presences: Variables | None,
    strict: bool,
) -> None:
    store = context.store
    tasks = make_tasks(store, starts, durations, [store.constant(1)] * len(starts), presences)
    post_disjunctive(store, tasks, strict, context.choice(DISJUNCTIVE), context.throttles)


@predicate("fzn_disjunctive", "[vi] [vi]")
def disjunctive(context: Context, starts: Variables, durations: Variables) -> None:
    optional_disjunctive(context, starts, durations, None, False)


@predicate("fzn_disjunctive_strict", "[vi] [vi]")
def strict_disjunctive(context: Context, starts: Variables, durations: Variables) -> None:
    optional_disjunctive(context, starts, durations, None, True)
