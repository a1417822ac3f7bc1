"""Random MiniZinc models with floats over integer decisions, and their meaning in fractions."""

import itertools
import math
import operator
import random
from fractions import Fraction

NUMBERS = [
    "0.1",
    "0.2",
    "0.3",
    "12.5",
    "2.25",
    "0.07",
    "1.0",
    "3.0",
    "-0.4",
    "-1.5",
    "0.0",
    "19.99",
]
RELATIONS = {"<=": operator.le, "<": operator.lt, "=": operator.eq, "!=": operator.ne}
DOMAINS = {"x": range(-2, 3), "y": range(4), "k": range(1, 4)}
ASSIGNMENTS = [dict(zip(DOMAINS, x, strict=True)) for x in itertools.product(*DOMAINS.values())]


def nearest(number):
    """A half goes away from zero."""
    return math.floor(abs(number) + Fraction(1, 2)) * (1 if number >= 0 else -1)


class Model:
    """An expression is a pair: its text, and a function from the decisions to its value."""

    def __init__(self, seed, rounds=False, is_rough=False):
        """If `is_rough`, the objective has factors that no scale holds."""
        self.draw, self.rounds, self.is_rough = random.Random(seed), rounds, False
        self.constraints = [self.condition(2) for _ in range(self.draw.randint(0, 2))]
        self.is_rough = is_rough
        self.cost = self.expression(3)
        self.sign = self.draw.choice([1, -1])
        self.solutions = {
            tuple(v.values()): self.cost[1](v)
            for v in ASSIGNMENTS
            if all(holds(v) for _, holds in self.constraints)
        }

    def text(self, optimises):
        goal = f"{'minimize' if self.sign > 0 else 'maximize'} cost" if optimises else "satisfy"
        return "\n".join(
            [
                *(f"var {x[0]}..{x[-1]}: {name};" for name, x in DOMAINS.items()),
                *(f"constraint {text};" for text, _ in self.constraints),
                f"var float: cost :: output = {self.cost[0]};",
                'output ["[\\(x), \\(y), \\(k), \\(cost)]\\n"];',
                f"solve {goal};\n",
            ]
        )

    def number(self):
        if self.is_rough and self.draw.random() < 0.8:
            k = self.draw.randint(1, 30)
            return f"exp(-0.0371 * {k})", Fraction(math.exp(-0.0371 * k))
        if self.draw.random() < 0.2:
            top, bottom = self.draw.randint(1, 9), self.draw.choice([3, 7, 60])
            return f"({top} / {bottom})", Fraction(top, bottom)
        text = self.draw.choice(NUMBERS)
        return f"({text})", Fraction(text)

    def term(self):
        name, (text, number) = self.draw.choice(list(DOMAINS)), self.number()
        return f"({text} * {name})", lambda v: number * v[name]

    def condition(self, depth):
        """One side is often a value of the other, so that equality decides."""
        (left, one), (right, other) = self.expression(depth), self.term()
        if self.draw.random() < 0.6:
            value = one({name: self.draw.choice(x) for name, x in DOMAINS.items()})
            right, other = f"({value.numerator} / {value.denominator})", lambda v: value
        word = self.draw.choice(list(RELATIONS))
        text = f"({left} {word} {right})"
        values = [one(v) - other(v) for v in ASSIGNMENTS]
        if word == "!=" and 0 in (min(values), max(values)):  # see docs/decimals.md
            text = f"(not ({left} = {right}))"
        if self.draw.random() < 0.5:
            return text, lambda v: RELATIONS[word](one(v), other(v))
        return f"({text} xor y = 1)", lambda v: RELATIONS[word](one(v), other(v)) != (v["y"] == 1)

    def expression(self, depth):
        if depth == 0:
            return self.term()
        (a, f), (b, g) = self.expression(depth - 1), self.expression(depth - 1)
        (text, number), table = self.number(), [self.number() for _ in range(3)]
        forms = [
            (f"({a} + {b} + {text})", lambda v: f(v) + g(v) + number),
            (f"({a} - {b})", lambda v: f(v) - g(v)),
            (f"({a} * x + {b})", lambda v: f(v) * v["x"] + g(v)),
            (f"({a} / 3 + {b} / 0.4)", lambda v: f(v) / 3 + g(v) / Fraction("0.4")),
            (f"max({a}, {b})", lambda v: max(f(v), g(v))),
            (f"min([{a}, {b}, {text}])", lambda v: min(f(v), g(v), number)),
            (f"abs({a} - {text})", lambda v: abs(f(v) - number)),
            (
                f"([{', '.join(x for x, _ in table)}][k] + {a})",
                lambda v: table[v["k"] - 1][1] + f(v),
            ),
            (f"[{a}, {b}, {text}][k]", lambda v: [f(v), g(v), number][v["k"] - 1]),
            (f"(if x > 0 then {a} else {b} endif)", lambda v: f(v) if v["x"] > 0 else g(v)),
            (
                f"({a} + if y = 0 then {text} elseif x < 1 then {table[0][0]} else 0.5 endif)",
                lambda v: (
                    f(v) + (table[0][1] if v["x"] < 1 else Fraction(1, 2))
                    if v["y"]
                    else f(v) + number
                ),
            ),
            (f"({a} / k)", lambda v: f(v) / v["k"]),
        ]
        if not self.is_rough:
            forms.append((f"({a} * {b})", lambda v: f(v) * g(v)))
            forms.append(
                (
                    f"(if {a} <= {b} then {text} else {a} endif)",
                    lambda v: number if f(v) <= g(v) else f(v),
                )
            )
        if self.rounds and not self.is_rough:
            word, rule = self.draw.choice(
                [("floor", math.floor), ("ceil", math.ceil), ("round", nearest)]
            )
            forms += [(f"(0.5 * {word}({a}))", lambda v: Fraction(rule(f(v)), 2))] * 3
        return self.draw.choice(forms)
