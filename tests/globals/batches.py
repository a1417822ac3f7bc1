"""Many enumeration cases in one MiniZinc run.

Every case's constraint is posted at the root. The variable `chosen` frees one case at a time and
pins the others to a solution, so the cases' solutions add up rather than multiply.
"""

import json
from collections import Counter
from itertools import product

from pyfz.testing import Var, substitute, variables_of

PLAIN, REIFIED, NEGATED, IMPLIED = "{}", "b <-> {}", "not {}", "b -> {}"

ALLOWS = {
    PLAIN: lambda b, holds: holds and not b,
    REIFIED: lambda b, holds: b == holds,
    NEGATED: lambda b, holds: not holds and not b,
    IMPLIED: lambda b, holds: holds or not b,
}


class Optional(Var):
    """A variable that may also be absent, which is None."""

    def __init__(self, values):
        super().__init__(values)
        self.values.append(None)


def assignments(variables):
    return product(*(x.values for x in variables))


def write(item):
    if isinstance(item, list):
        return f"[{', '.join(map(write, item))}]"
    return "<>" if item is None else item.name if isinstance(item, Var) else json.dumps(item)


class Case:
    """A call in a context. `extra` arguments go to MiniZinc but not to `meaning`.

    `candidates` are the values of the variables to try, if fewer than all hold every solution.
    """

    def __init__(self, name, arguments, meaning, context=PLAIN, extra=(), candidates=None):
        self.name, self.arguments, self.context = name, [*arguments, *extra], context
        self.variables = variables_of(arguments)
        self.call = f"{name}({', '.join(['{}'] * len(self.arguments))})"
        self.solutions = []
        for values in assignments(self.variables) if candidates is None else candidates:
            holds = meaning(*substitute(arguments, dict(zip(self.variables, values, strict=True))))
            self.solutions += [(*values, b) for b in (0, 1) if ALLOWS[context](b, holds)]

    def written_as(self, call):
        """With a `{}` for each argument."""
        self.call = call
        return self

    def text(self, number):
        lines = []
        for k, x in enumerate(self.variables):
            x.name = f"x{number}_{k}"
            domain = ", ".join(str(value) for value in x.values if value is not None)
            lines.append(f"var {'opt ' * isinstance(x, Optional)}{{{domain}}}: {x.name};")
        b = f"b{number}"
        lines.append(f"var bool: {b}{'' if self.context.startswith('b') else ' = false'};")
        call = f"({self.call.format(*map(write, self.arguments))})"
        lines.append(f"constraint {self.context.replace('b', b).format(call)};")
        names = [x.name for x in self.variables] + [f"bool2int({b})"]
        pins = [
            f"absent({x})" if v is None else f"{x} = {v}"
            for x, v in zip(names, self.solutions[0], strict=True)
        ]
        lines += [f"constraint chosen != {number} -> {pin};" for pin in pins]
        row = ", ".join([str(number), *(f"\\({x})" for x in names)])
        lines.append(f'output [if fix(chosen) = {number} then "[{row}]\\n" else "" endif];')
        return "\n".join(lines)


def model(cases):
    includes = [f'include "{name}.mzn";' for name in sorted({case.name for case in cases})]
    texts = [case.text(number) for number, case in enumerate(cases)]
    solve = "solve :: int_search([chosen], input_order, indomain_min) satisfy;"
    return "\n".join([*includes, f"var 0..{len(cases) - 1}: chosen;", *texts, solve, ""])


def solvable(cases):
    cases = [case for case in cases if case.solutions]
    assert cases
    return cases


def check_batch(minizinc, solver, cases):
    """The solver prints each solution of each case exactly once."""
    cases = solvable(cases)
    result = minizinc(model(cases), "-a", "--non-unique", solver=solver)
    assert "==========" in result.stdout, result.stdout[-300:] + result.stderr
    found = [Counter() for _ in cases]
    for line in result.stdout.splitlines():
        if line.startswith("["):
            number, *values = json.loads(line.replace("<>", "null"))
            found[number][tuple(values)] += 1
    for number, case in enumerate(cases):
        assert found[number] == Counter(case.solutions), case.text(number)
