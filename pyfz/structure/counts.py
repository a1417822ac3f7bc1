"""The structure in numbers, under the names that `-s` prints."""

from pyfz.structure.leftovers import side_constraints
from pyfz.structure.reading import Structure


def counts_of(structure: Structure) -> dict[str, int]:
    facts, activities = structure.facts, structure.activities
    choosing = [each for each in activities if len(each.modes) > 1]
    optional = [x for x in activities if any(not task.presence.min for _, task in x.tasks)]
    machines = len([each for each in facts.hard if each.capacity.max == 1])
    return {
        "tasks": len(activities),
        "tasksWithModes": len(choosing),
        "modes": sum([len(each.modes) for each in choosing]),
        "optionalTasks": len(optional),
        "precedences": len(structure.precedences),
        "maximalLags": len([x for x in structure.precedences if x.longest() < 0]),
        "orders": len(structure.orders),
        "looseOrders": len([each for each in structure.orders if not each.covered]),
        "machines": machines,
        "hardResources": len(facts.hard) - machines,
        "softResources": len(facts.soft),
        "budgets": len(structure.nonrenewables),
        "unreadTerms": len(structure.objective.unread) + len(structure.objective.rough),
        "sideConstraints": len({fact.source for fact in side_constraints(structure)}),
    }
