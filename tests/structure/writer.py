"""FlatZinc as MiniZinc would write it, together with what it means in plain Python."""

import itertools
import operator

RELATIONS = {"le": operator.le, "eq": operator.eq, "ne": operator.ne}


def text(item):
    if isinstance(item, list):
        return f"[{', '.join(map(text, item))}]"
    return str(item).lower() if isinstance(item, bool) else str(item)


class Writer:
    """Decisions are enumerated. Every other variable is a function of those before it."""

    def __init__(self):
        self.lines, self.constraints, self.kinds = [], [], {}
        self.domains, self.decisions, self.functions, self.checks = {}, [], {}, []

    def declare(self, low, high, annotation, kind=None):
        name = f"v{len(self.domains)}"
        self.domains[name], self.kinds[name] = range(low, high + 1), kind or "int"
        self.lines.append(f"var {kind or f'{low}..{high}'}: {name} :: {annotation};")
        return name

    def decide(self, low, high, kind=None):
        self.decisions.append(self.declare(low, high, "output_var", kind))
        return self.decisions[-1]

    def define(self, low, high, function, kind=None):
        name = self.declare(low, high, "var_is_introduced :: is_defined_var", kind)
        self.functions[name] = function
        return name

    def post(self, name, *arguments, meaning=None):
        self.constraints.append(f"constraint {name}({', '.join(map(text, arguments))});")
        if meaning:
            self.checks.append(meaning)

    def bounds(self, item):
        return (
            (item, item)
            if isinstance(item, int)
            else (self.domains[item][0], self.domains[item][-1])
        )

    def row(self, terms, relation, bound):
        """The arguments and the meaning of a sum of pairs of a weight and an item."""
        bound -= sum(a * x for a, x in terms if isinstance(x, int))
        terms = [(a, x) for a, x in terms if not isinstance(x, int)]
        arguments = [a for a, _ in terms], [x for _, x in terms], bound
        return arguments, lambda v: RELATIONS[relation](sum(a * v[x] for a, x in terms), bound)

    def require(self, terms, relation="le", bound=0):
        arguments, meaning = self.row(terms, relation, bound)
        self.post(f"int_lin_{relation}", *arguments, meaning=meaning)

    def holds(self, terms, relation="le", bound=0):
        arguments, meaning = self.row(terms, relation, bound)
        guard = self.define(0, 1, meaning, "bool")
        self.post(f"int_lin_{relation}_reif", *arguments, guard)
        return guard

    def clause(self, positive, negative=()):
        self.post(
            "bool_clause",
            list(positive),
            list(negative),
            meaning=lambda v: any(v[x] for x in positive) or not all(v[x] for x in negative),
        )

    def gate(self, word, inputs):
        combine = all if word == "and" else any
        output = self.define(0, 1, lambda v: combine(v[x] for x in inputs), "bool")
        self.post(f"array_bool_{word}", inputs, output)
        return output

    def number(self, boolean):
        name = self.define(0, 1, lambda v: v[boolean])
        self.post("bool2int", boolean, name)
        return name

    def total(self, terms, constant=0, floor=None):
        """A variable for a sum. With `floor`, its domain is cut off there."""
        ends = [sorted(a * end for end in self.bounds(x)) for a, x in terms]
        low, high = (constant + sum(each[k] for each in ends) for k in (0, 1))
        low = low if floor is None else min(high, low + floor)
        name = self.define(low, high, lambda v: constant + sum(a * v[x] for a, x in terms))
        arguments, _ = self.row([*terms, (-1, name)], "eq", -constant)
        self.post("int_lin_eq", *arguments)
        return name

    def maximum(self, items):
        low, high = (max(self.bounds(x)[k] for x in items) for k in (0, 1))
        name = self.define(low, high, lambda v: max(v[x] for x in items))
        self.post("array_int_maximum", name, items)
        return name

    def magnitude(self, item):
        name = self.define(0, max(map(abs, self.bounds(item))), lambda v: abs(v[item]))
        self.post("int_abs", item, name)
        return name

    def lookup(self, index, values):
        name = self.define(min(values), max(values), lambda v: values[v[index] - 1])
        self.lines[-1] = self.lines[-1].replace(
            f"{min(values)}..{max(values)}", f"{{{text(sorted(set(values)))[1:-1]}}}"
        )
        self.post("array_int_element", index, values, name)
        return name

    def flatzinc(self, goal):
        return "\n".join([*self.lines, *self.constraints, f"solve {goal};"])

    def candidates(self):
        """Values for the decisions, among which are those of every solution."""
        return itertools.product(*(self.domains[x] for x in self.decisions))

    def solutions(self):
        """Each as the values of all the variables."""
        for values in self.candidates():
            known = Values(zip(self.decisions, values, strict=True))
            for name, function in self.functions.items():
                known[name] = int(function(known))
                if known[name] not in self.domains[name]:
                    break
            else:
                if all(check(known) for check in self.checks):
                    yield known


class Values(dict):
    def __missing__(self, constant):
        return int(constant)
