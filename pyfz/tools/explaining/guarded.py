"""The quick first pass over a conflict, on the copy of the model that has guards."""

from pyfz.tools.explaining.compiled import Compiled
from pyfz.tools.explaining.rewriting import Rewritten
from pyfz.tools.explaining.shrinking import Conflict, Verdict
from pyfz.tools.models.compiler import Compiler, Copy


class Guarded:
    """It drops rigid parts first, at a compilation for each test. The definitions all hold."""

    def __init__(self, model: Rewritten, compiler: Compiler, plugins: list[str]) -> None:
        self.model = model
        self.compiler = compiler
        self.plugins = plugins
        self.bare = self._compile(model.with_names(model.copy(model.declared, "all")))
        """Without any rigid part."""
        self.rigid = Conflict([key for key in self.bare.switches if model.part(key).is_rigid])
        self.loose = Conflict([key for key in self.bare.switches if not model.part(key).is_rigid])
        self._cache: dict[tuple[str, ...], Compiled] = {}

    def passes_checks(self, seconds_off: float, seconds_on: float) -> bool:
        """The original has no solution. So must this with every switch on, but not with all off."""
        if self._test([], [], seconds_off):
            return False
        if self.bare.refutes(self.loose.items):
            self.rigid.items = []
            return True
        return bool(self._test(self.rigid.items, self.loose.items, seconds_on))

    def shrink(self, seconds: float) -> None:
        rigid, loose = self.rigid, self.loose
        rigid.shrink(lambda kept: self._test(kept, loose.items, seconds))
        compiled = self._compiled(rigid.items)
        if compiled.refutes(loose.items):
            loose.shrink(compiled.refutes)
        loose.shrink(lambda kept: self._test(rigid.items, kept, seconds))

    def conflict(self) -> Conflict[str]:
        """The smallest so far."""
        found = Conflict(self.model.declared + self.rigid.items + self.loose.items)
        if not self.model.reflects(found.items):
            found.needed = self.rigid.needed | self.loose.needed
        return found

    def _test(self, rigid: list[str], loose: list[str], seconds: float) -> Verdict:
        compiled = self._compiled(rigid)
        verdict = compiled.refutes(loose, dive=True)
        return compiled.conflicts(loose, seconds) if verdict is None else verdict

    def _compiled(self, rigid: list[str]) -> Compiled:
        """Those of the present conflict and of the latest test are kept."""
        if not rigid:
            return self.bare
        if (wanted := tuple(rigid)) not in self._cache:
            self._cache = {x: y for x, y in self._cache.items() if list(x) == self.rigid.items}
            self._cache[wanted] = self._compile(self.model.copy(self.model.declared + rigid, "all"))
        return self._cache[wanted]

    def _compile(self, copy: Copy) -> Compiled:
        return Compiled(self.compiler.flatzinc(copy), self.compiler.clock, self.plugins)
