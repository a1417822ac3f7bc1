"""The model's names, joined to the variables of the FlatZinc that is solved."""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted
from pyfz.flatzinc.model import Model, Variable, read_model
from pyfz.flatzinc.run import Run
from pyfz.flatzinc.stage import Solution
from pyfz.flatzinc.syntax import Constraint, flattened
from pyfz.options import Options
from pyfz.tools.models.compilation import Compilation
from pyfz.tools.names import Named, named_variables
from pyfz.tools.places import defines, without_notes

PATIENCE = 60.0  # seconds, to compute what the solver did not

_WORD = re.compile(r"'[^']*'|\w+")
_DECLARED = re.compile(r"[^:]*: *('[^']*'|\w+)")
_PATH = re.compile(r'^var [^:]*: *(\w+)[^"\n]*mzn_path\("(.*?)"\)', re.MULTILINE)


class Glossary:
    """`named` has the variables of the compilation with all the names.

    Such a variable's *twin* is the same one in the compilation that is solved. It has the same name
    there, or else the same path, which MiniZinc keeps alike from one compilation to the next.
    """

    def __init__(self, compilation: Compilation, solved: Model) -> None:
        self.text = without_notes(compilation.named)
        self.model = read_model(self.text, Clock())
        self.named = {each.name: each for each in named_variables(self.model)}
        own, theirs = _paths(compilation.named), _paths(compilation.solved)
        names = {name: theirs[path] for path, name in own.items() if path in theirs}
        is_same = compilation.named == compilation.solved
        names |= {x: x for x in self.model.names if is_same or not x.startswith("X_INTRODUCED_")}
        pairs = [(x, solved.names.get(names.get(x.name, ""))) for x in self.model.variables]
        for each in named_variables(solved):
            if each.name in self.named:
                pairs += zip(self.named[each.name].items, each.items, strict=False)  # type: ignore[arg-type]
        self.twins: dict[object, Variable] = {
            x: twin for x, twin in pairs if isinstance(x, Variable) and isinstance(twin, Variable)
        }

    def as_solved(self, named: Named) -> Named:
        """With the twin of each variable that has one."""
        return named._replace(items=[self.twins.get(x, x) for x in named.items])

    def values(self, solution: Solution, options: Options) -> dict[object, Fraction]:
        """Of the named variables. Those that the solver did not have are computed from the rest."""
        known = self._known(solution)
        items = (x for each in self.named.values() for x in each.items)
        wanted = {x: None for x in items if isinstance(x, Variable) and x not in known}
        if wanted:
            with suppress(InputError, Interrupted):  # such as a float that nothing decides
                text = self._definitions(wanted, known)
                run = Run(text, Options(plugins=options.plugins), Clock(PATIENCE))
                run.search(lambda: None, lambda _: None)
                if (best := run.best()) is not None:
                    known |= {x: best.exact(run.problem.model.names[x.name]) for x in wanted}
        return known

    def _known(self, solution: Solution) -> dict[object, Fraction]:
        """Presolve may give another meaning to a private Boolean, and drop an index or a float."""
        problem, found = solution.stage.problem, {}
        used = {
            x.root()
            for each in problem.constraints
            for x in flattened(each.arguments)
            if isinstance(x, Variable)
        }
        for variable, twin in self.twins.items():
            own = problem.model.names[twin.name]
            assert isinstance(own, Variable)
            posted = problem.variable(own)
            is_kept = own.root() in used and own.root().domain != [(0, 1)]
            if own in solution.stage.floats:
                is_sure = own in solution.rough or (own.unit is not None and not own.defined)
            else:
                is_sure = is_kept or not own.defined or posted in problem.facts.public
            if is_sure:
                found[variable] = solution.exact(own)
        return found

    def _needed(self, wanted: Collection[Variable], known: dict[object, Fraction]) -> set[int]:
        """The lines of the constraints that decide the wanted variables.

        That is a variable's definition, if it has one. The result of an `if` has none, so all its
        constraints count, and all those on the Booleans that compare it.
        """
        uses: dict[Variable, list[Constraint]] = {}
        unknown: dict[Constraint, list[Variable]] = {}
        for each in self.model.constraints:
            items = [] if each.name.startswith("pyfz_named") else flattened(each.arguments)
            unknown[each] = [x for x in items if isinstance(x, Variable) and x not in known]
            for x in unknown[each]:
                uses.setdefault(x, []).append(each)
        waiting = [(x, False) for x in wanted]
        seen, needed = set(waiting), set[tuple[int, bool]]()
        for variable, is_open in waiting:
            own = uses.get(variable, [])
            definitions = [] if is_open else [x for x in own if _gives(x, variable)]
            for each in definitions or own:
                if (each.line, not definitions) not in needed:
                    needed.add((each.line, not definitions))
                    further = {(x, not definitions and _gives(each, x)): 0 for x in unknown[each]}
                    waiting += [x for x in further if x not in seen]
                    seen.update(further)
        return {line for line, _ in needed}

    def _definitions(self, wanted: Collection[Variable], known: dict[object, Fraction]) -> str:
        """FlatZinc with what decides the wanted variables. The known ones are constants."""
        needed = self._needed(wanted, known)
        lines = self.text.split("\n")  # MiniZinc writes one item a line
        constraints = [lines[k - 1] for k in sorted(needed)]
        words = {x.name for x in wanted} | set(_WORD.findall(" ".join(constraints)))
        declarations = []
        for line in reversed([x for x in lines if x.startswith(("var ", "array ", "set "))]):
            if (match := _DECLARED.match(line)) and {match[1], match[1].strip("'")} & words:
                item = self.model.names.get(match[1], self.model.names.get(match[1].strip("'")))
                if isinstance(item, Variable) and item.name.strip("'") == match[1].strip("'"):
                    line = _declaration(line, match[1], item, known.get(item), item in wanted)
                declarations.append(line)
                words.update(_WORD.findall(line))
        return "\n".join([*reversed(declarations), *constraints, "solve satisfy;"])


def _gives(constraint: Constraint, x: Variable) -> bool:
    """MiniZinc also marks each piece of a decomposition as defining its result."""
    is_result = constraint.arguments[-1] is x or constraint.name.endswith(("lin_eq", "imum"))
    return is_result and defines(constraint, x)


def _declaration(line: str, name: str, x: Variable, value: Fraction | None, is_shown: bool) -> str:
    """A float loses its bounds, which MiniZinc has computed with rounding."""
    if value is None:
        domain = "var float" if x.is_float else line.partition(":")[0]
        return f"{domain}: {name}{' :: output_var' * is_shown}{' :: is_defined_var' * x.defined};"
    if x.is_float:
        return f"float: {name} = {float(value):.17e};"
    return f"bool: {name} = {str(bool(value)).lower()};" if x.is_bool else f"int: {name} = {value};"


def _paths(text: str) -> dict[str, str]:
    """Each variable's name, by its path if no other has that."""
    pairs = _PATH.findall(text)
    counts = Counter(path for _, path in pairs)
    return {path: name for name, path in pairs if counts[path] == 1}
