"""Turns mypyc's C file for one module into a unit that compiles alone and seldom changes.

As mypyc writes them, all modules share two headers and one numbering of literals, so that almost
any edit changes every file, and no call into another module can be inlined. A unit instead holds
only the declarations that it uses, numbers its own literals, and has a copy of each small function
that it calls.
"""

import re
from collections.abc import Iterable
from pathlib import Path

SMALL_FUNCTION = 130  # lines of C

_NAME = re.compile(r"[A-Za-z_]\w+")
_EXTERN = re.compile(r"^extern [^\n]*?(\w+)(?:[(\[][^\n]*)?;\n", re.MULTILINE)
_STRUCT = re.compile(
    r"^(?:#ifndef MYPYC_DECLARED.*\n.*\n)?typedef struct [^}]*\} (\w+);\n(?:#endif\n(?=\n))?",
    re.MULTILINE,
)
_OWN_HEADER = re.compile(r'^#include "__native.*\n', re.MULTILINE)
_FUNCTION = re.compile(r"^\w[\w *]*?\b(CPyDef_\w+)\([^\n]*\) \{\n", re.MULTILINE)
_LITERAL = re.compile(r"CPyStatics\[(\d+)\]")

# What runs once, or only when called from the interpreter, is not worth optimising.
_COLD = re.compile(
    r"^(?=\w[\w *]*?\b(CPyPy_\w+|CPyExec_\w+|CPyDef_\w+_top_level__)\([^\n]*\) ?\{?$)", re.MULTILINE
)
_PLAIN = '__attribute__((optimize("O0"))) '
_INLINE = "extern inline __attribute__((gnu_inline)) "


class Units:
    """`headers` are mypyc's two, the one with the types first."""

    def __init__(self, headers: Iterable[Path], modules: Iterable[Path]) -> None:
        header = "".join(_read(path) for path in headers)
        found = [*_STRUCT.finditer(header), *_EXTERN.finditer(header)]
        self.declarations = {each[1]: each[0] for each in found}
        self.preamble = re.sub(r"\n+", "\n", _EXTERN.sub("", _STRUCT.sub("", header)))
        self.sources = {path.stem: _read(path) for path in modules}
        self.small: dict[str, str] = {}
        for source in self.sources.values():
            for head in _FUNCTION.finditer(source):
                body = _small_body(source, head.start())
                if body is not None and not _COLD.match(body):
                    self.small[head[1]] = body
        self.literals: dict[str, list[str]] = {}

    def text(self, module: str) -> str:
        source = self.sources[module]
        own = {head[1] for head in _FUNCTION.finditer(source)}
        copies = _used(source, {x: body for x, body in self.small.items() if x not in own})
        code = "".join(_INLINE + body for body in copies) + _COLD.sub(_PLAIN, source)
        numbers = {x: k for k, x in enumerate(dict.fromkeys(_LITERAL.findall(code)))}
        table = f"literals{module}"
        self.literals[table] = list(numbers)
        code = _LITERAL.sub(lambda each: f"CPyStatics[{table}[{numbers[each[1]]}]]", code)
        declarations = _used(code, self.declarations)
        declarations = [re.sub(r"CPyStatics\[\d+\]", "CPyStatics[]", x) for x in declarations]
        return "".join([self.preamble, f"extern const int {table}[];\n", *declarations, code])

    def tables(self) -> str:
        """The unit that maps each module's literals to mypyc's. It follows the calls of `text`."""
        return "".join(
            f"const int {name}[] = {{{', '.join([*numbers, '0'])}}};\n"
            for name, numbers in self.literals.items()
        )


def _read(path: Path) -> str:
    lines = path.read_text(encoding="utf-8").splitlines()
    return _OWN_HEADER.sub("", "".join(line.lstrip() + "\n" for line in lines))


def _small_body(source: str, begin: int) -> str | None:
    """A function ends where the blank line before the next one begins."""
    end = source.find("\n}\n\n", begin)
    body = source[begin : end + 3]
    allocates = "_setup" in body or "static " in body
    return body if end > 0 and body.count("\n") <= SMALL_FUNCTION and not allocates else None


def _used(code: str, definitions: dict[str, str]) -> list[str]:
    """The definitions that `code` names, and those that they name, in their own order."""
    seen: set[str] = set()
    waiting = [code]
    while waiting:
        fresh = (definitions.keys() & set(_NAME.findall(waiting.pop()))) - seen
        seen |= fresh
        waiting += [definitions[name] for name in fresh]
    return [text for name, text in definitions.items() if name in seen]
