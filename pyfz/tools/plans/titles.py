"""What to call a resource or a stock, by its constraint's name and the loops around it."""

import re
from collections import Counter

from pyfz.flatzinc.syntax import Constraint
from pyfz.tools.names import plain_label
from pyfz.tools.places import Loop, annotation, place_of
from pyfz.tools.plans.solved import Solved


def title_of(solved: Solved, name: str, kind: str, loops: list[Loop]) -> str:
    """Such as `crane`, `crew, Welders`, `Person 3` or `machine 2`."""
    members = [_member(solved, loop) for loop in loops]
    if name:
        bare = [
            f"{x.name} = {y}" if is_number(y) else y for x, y in zip(loops, members, strict=True)
        ]
        return ", ".join([name, *bare])
    return (
        ", ".join(members)
        if members and not is_number(members[0])
        else f"{kind} {', '.join(members)}".strip()
    )


def constraint_title(solved: Solved, constraint: Constraint, kind: str) -> str:
    name = annotation(constraint, "mzn_expression_name")
    name = name or annotation(constraint, "mzn_constraint_name")
    return title_of(solved, name, kind, place_of(constraint).loops)


def constraint_heading(constraint: Constraint) -> str:
    """The constraint's own name, or else its kind and the values of the loops around it."""
    called = re.search(r"soft_cumulative|cumulative|disjunctive", constraint.name)
    loops = [f"{loop.name} = {loop.value}" for loop in place_of(constraint).loops]
    kind = called[0] if called else "disjunctive"
    return annotation(constraint, "mzn_expression_name") or ", ".join([kind, *loops])


def member_name(solved: Solved, index_set: str, shown: str) -> str:
    """A number is told by the name of its set, as in `Job 7`."""
    label = solved.label(index_set, plain_label(shown))
    label = solved.member(index_set, int(label)) if label.isdigit() else label
    return f"{index_set} {label}" if is_number(label) and index_set.isidentifier() else label


def numbered(names: list[str], in_brackets: bool = True) -> list[str]:
    """Those that are alike get a number each, which may be `in_brackets` after another number."""
    counts, seen, found = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        number = f"({seen[name]})" if in_brackets and name[-1:].isdigit() else seen[name]
        found.append(name if counts[name] == 1 else f"{name} {number}")
    return found if len(set(found)) == len(found) else numbered(found)


def _member(solved: Solved, loop: Loop) -> str:
    """A path has the loop's value and line. The name of its set is in that line."""
    lines = solved.compilation.texts.get(loop.file, "").split("\n")[loop.line - 1 : loop.line]
    pattern = rf"\b{loop.name}\b(?:\s*,\s*\w+)*\s+in\s+(\w+)\s*(?:[,)\]]|where|$)"
    found = re.search(pattern, "".join(lines))
    return member_name(solved, found[1] if found else "", loop.value)


def is_number(label: str) -> bool:
    return re.fullmatch(r"-?\d+", label) is not None
