"""Compiling a model for the tools that answer in its own names.

Naming a subtotal makes MiniZinc keep a variable and a constraint that the solver would not have.
So there are two compilations, side by side. The one that is solved names only the decisions. The
other names everything, and is only looked things up in.
"""

import os
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted
from pyfz.tools.files import require_files
from pyfz.tools.flatten import flatten
from pyfz.tools.models.compiler import ORIGINAL, Compiler, Copy
from pyfz.tools.models.outline import Outline
from pyfz.tools.models.terms import Term, objective_terms
from pyfz.tools.models.tokens import words_of
from pyfz.tools.names import PREAMBLE, Field, fields_of, naming
from pyfz.tools.places import without_notes
from pyfz.tools.sources import gather
from pyfz.tools.transcoding import warn_of_code_page

DECISION, DEFINED, PARAMETER = "decision", "defined", "parameter"


class Declared(NamedTuple):
    field: Field
    role: str
    sets: list[str]
    """Its index sets, as the model writes them."""


class Compilation(NamedTuple):
    """For FlatZinc and for project files, the two texts are one, and nothing else is known."""

    solved: str
    named: str
    declared: dict[str, Declared]
    terms: list[Term]
    """Of the objective. The `k`th is named `term k`, and its parts `parts k`."""
    texts: dict[str, str]
    """Of the model's files, by their path."""

    def for_search(self) -> str:
        """The text that is solved, without what would only slow its loading."""
        return without_notes(self.solved) if self.declared else self.solved


def compile_model(arguments: Namespace, with_terms: bool = True) -> Compilation:
    if Path(arguments.model).suffix.lower() != ".mzn" or vars(arguments).get("format"):
        text = flatten(arguments)
        return Compilation(text, text, {}, [], {})
    clock = Clock()
    with compiler_for(arguments, clock) as first, compiler_for(arguments, clock) as second:
        types = first.types()
        outline = Outline(first)
        declared = {x.name: own for x in fields_of(types) if (own := _declared(x, outline))}
        variables = {x.field.declared for x in declared.values() if x.role != PARAMETER}
        terms = objective_terms(outline, variables) if with_terms else []
        decisions = [x.field for x in declared.values() if x.role == DECISION]
        least = PREAMBLE + "".join(x.naming() for x in decisions if x.kind["type"] != "float")
        ranges = [x.over for x in terms if x.parts and not _is_array(x, declared)]
        enums = least + "".join(
            naming(f"enum {x}", [f"'{x}'"], "[]") for x in sorted(outline.enums)
        )
        plain = enums + _other_names(declared, [])
        richest = enums + _other_names(declared, ranges) + _term_names(terms, True, declared)
        attempts = [richest, plain + _term_names(terms, False, declared), plain]
        with ThreadPoolExecutor(1) as pool:
            try:
                named = pool.submit(_first_to_compile, second, attempts)
                solved = _first_to_compile(first, [least]) or first.flatzinc(ORIGINAL, True)
                return Compilation(solved, named.result() or solved, declared, terms, outline.texts)
            finally:
                clock.deadline = 0  # which ends the other compilation, if this one was cut short


@contextmanager
def compiler_for(arguments: Namespace, clock: Clock) -> Iterator[Compiler]:
    require_files(files := [arguments.model, *arguments.data])
    sources = gather(files, arguments.include)
    for path in sources.guessed:
        warn_of_code_page(path)
    with tempfile.TemporaryDirectory() as folder:
        yield Compiler(sources, arguments.define, Path(os.path.realpath(folder)), clock)


def _first_to_compile(compiler: Compiler, attempts: list[str]) -> str | None:
    """A name may be of a kind that cannot be passed on, or the model may be at fault."""
    for added in dict.fromkeys(attempts):
        with suppress(InputError, Interrupted):
            return compiler.flatzinc(Copy({}, added), with_paths=True)
    return None


def _declared(field: Field, outline: Outline) -> Declared | None:
    """None for what is of no use to a plan, or is not of the model's own files."""
    source, kind = outline.declarations.get(field.declared), field.kind
    if source is None or "output_only" in words_of(source.head):
        return None
    sets = outline.index_sets(field.declared)
    if not (outline.has_var(source.type) or words_of(source.type) == ["any"]):
        is_list = kind["type"] == "string" and len(field.sets) == 1
        is_wanted = field.sets and (is_list or field.is_whole()) and not kind.get("optional")
        return Declared(field, PARAMETER, sets) if is_wanted else None
    if kind["type"] == "float":
        is_plain = not (kind.get("set") or kind.get("optional"))
    else:
        is_plain = kind["type"] == "int" or field.is_whole()
    is_defined = source.value or field.declared in outline.assignments
    return Declared(field, DEFINED if is_defined else DECISION, sets) if is_plain else None


def _other_names(declared: dict[str, Declared], ranges: list[str]) -> str:
    """Of the data, only the arrays that are as long as an array of variables or one of the ranges.

    They may say something of each task or date, such as its duration or its price.
    """
    arrays = [x.field.items for x in declared.values() if x.role != PARAMETER and x.field.sets]
    arrays += [f"[0 | pyfz_k in {each}]" for each in ranges]
    sizes = ", ".join(f"length({each})" for each in arrays)
    lines = []
    for field, role, _ in declared.values():
        if field.kind["type"] == "string":
            lines.append(naming(field.name, [*field.sets, field.items], "[]"))
        elif role == PARAMETER:
            lines.append(field.naming(f"length({field.items}) in {{{sizes}}}") if sizes else "")
        elif role == DEFINED or field.kind["type"] == "float":
            lines.append(field.naming())
    return "".join(lines)


def _term_names(terms: list[Term], with_parts: bool, declared: dict[str, Declared]) -> str:
    """Only MiniZinc knows their types, so it chooses the predicate."""
    lines = [
        f"predicate pyfz_term(string: name, string: axes, array[int] of var {kind}: x)"
        f" = pyfz_named{'_floats' * (kind == 'float')}(name, axes, x);\n"
        for kind in ("int", "float")
    ]
    for k, term in enumerate(terms):
        named = naming(f"term {k}", [], f"[{term.text}]")
        if term.parts and with_parts:
            sets = declared[term.over].field.sets if _is_array(term, declared) else [term.over]
            named += naming(f"parts {k}", sets, term.parts)
        lines.append(named.replace("then pyfz_named(", "then pyfz_term("))
    return "".join(lines)


def _is_array(term: Term, declared: dict[str, Declared]) -> bool:
    return term.over in declared and declared[term.over].role != PARAMETER
