"""The objective as costs that add up to it, by the model's own names."""

import itertools
from collections import Counter
from fractions import Fraction

from pyfz.tools.models.compilation import PARAMETER
from pyfz.tools.models.tokens import text_of, tokens_of, words_of
from pyfz.tools.plans.plan import Amount, Cost, amount
from pyfz.tools.plans.solved import Solved
from pyfz.tools.plans.tasks import Tasks
from pyfz.tools.plans.titles import member_name

REST = "other"
"""The name of whatever the terms do not account for."""
NOISE = Fraction(1, 10**12)  # of an objective with floats, as a share of its terms

Member = tuple[tuple[str, str], ...]
"""For each index of a part: the set, and the label in it."""


class Costs:
    def __init__(self, solved: Solved, name: str, objective: Amount | None) -> None:
        """`name` is the objective's, for when it cannot be split."""
        self.solved = solved
        self.values: dict[str, Fraction] = {}
        self.parts: dict[str, Counter[Member]] = {}
        formulas: dict[str, list[str]] = {}
        for k, term in enumerate(solved.compilation.terms):
            if (numbers := solved.numbers(f"term {k}")) is not None:
                self.values[term.name] = self.values.get(term.name, Fraction(0)) + numbers[0]
                formulas.setdefault(term.name, []).append(term.text)
                self._add_parts(term.name, term.over, f"parts {k}")
        if objective is not None:
            rest = Fraction(str(objective)) - sum(self.values.values())
            noise = NOISE * sum(map(abs, self.values.values())) * isinstance(objective, float)
            if abs(rest) > noise or not self.values:
                self.values[REST if self.values else name] = rest
        self.all = [
            Cost(x, amount(value), _sum_of(formulas.get(x, [])), self._named_parts(x))
            for x, value in self.values.items()
        ]

    def of_tasks(self, tasks: Tasks, sign: int) -> dict[str, dict[str, Amount]]:
        """By task and term, where the term is a sum over the index sets of an array of starts."""
        owners: dict[Member, str] = {}
        for name in tasks.homes():
            array = self.solved.arrays[name]
            for k, task in tasks.in_array(name).items():
                owners.setdefault(
                    tuple(zip(array.sets, array.named.indices(k), strict=False)), task.name
                )
        found: dict[str, dict[str, Amount]] = {}
        for name, parts in self.parts.items():
            for member, value in parts.items():
                if member in owners and value:
                    found.setdefault(owners[member], {})[name] = amount(sign * Fraction(value))
        return found

    def _add_parts(self, name: str, over: str, key: str) -> None:
        solved, numbers = self.solved, self.solved.numbers(key)
        if numbers is not None:
            axes = solved.glossary.named[key].axes
            is_array = over in solved.arrays and solved.arrays[over].role != PARAMETER
            sets = solved.arrays[over].sets if is_array else [over]
            labels = [
                [(x, solved.label(x, y)) for y in own] for x, own in zip(sets, axes, strict=False)
            ]
            for member, value in zip(itertools.product(*labels), numbers, strict=False):
                self.parts.setdefault(name, Counter())[member] += value  # type: ignore[assignment]

    def _named_parts(self, name: str) -> list[tuple[str, Amount]]:
        return [
            (", ".join(member_name(self.solved, *each) for each in member), amount(Fraction(value)))
            for member, value in self.parts.get(name, Counter()).items()
        ]


def _sum_of(terms: list[str]) -> str:
    def bare(text: str) -> str:
        tokens = tokens_of(text)
        return bare(text_of(tokens[0].inside)) if words_of(tokens) == ["("] else text

    return " + ".join(map(bare, terms)).replace("+ -", "- ")
