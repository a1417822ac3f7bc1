"""The search for a minimal conflict."""

import json
import tempfile
from pathlib import Path

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.tools.explaining.compiled import Compiled, Task
from pyfz.tools.explaining.rewriting import PREAMBLE, Rewritten
from pyfz.tools.explaining.shrinking import Conflict, Verdict
from pyfz.tools.flatten import compile_model

FIRST_PATIENCE = 0.5  # seconds for one test; it grows while some tests give no answer
FOR_EVER = 1e9


class Search:
    """It drops the rigid parts first, which takes a compilation for each test.

    Then come the other parts, and last the tasks of the resources that are left. Whenever it is
    stopped, `status` and the three conflicts say what is known.
    """

    def __init__(
        self, model: Rewritten, flags: list[str], plugins: list[str], clock: Clock
    ) -> None:
        self.model = model
        self.flags = flags
        self.plugins = plugins
        self.clock = clock
        self.status = "unknown"
        self.rigid: Conflict[str] = Conflict([])
        self.loose: Conflict[str] = Conflict([])
        self.tasks: Conflict[Task] | None = None
        self.patience = FIRST_PATIENCE
        self.cache: dict[frozenset[str], Compiled] = {}

    def is_minimal(self) -> bool:
        return self.rigid.is_minimal() and self.loose.is_minimal()

    def compiled(self, rigid: list[str]) -> Compiled:
        """With just these of the rigid parts."""
        if frozenset(rigid) not in self.cache:
            self.clock.poll()
            self.cache[frozenset(rigid)] = Compiled(self._flatten(rigid), self.clock, self.plugins)
        return self.cache[frozenset(rigid)]

    def run(self) -> None:
        bare = self.compiled([])
        for key in bare.switches:
            is_rigid = self.model.parts[int(key.split()[0])].is_rigid
            (self.rigid if is_rigid else self.loose).items.append(key)
        if bare.refutes(self.loose.items):
            self.rigid.items = []
        elif not (verdict := self._test(self.rigid.items, self.loose.items, FOR_EVER)):
            self.status = "unknown" if verdict is None else "satisfiable"
            return
        self.status = "unsatisfiable"
        while not self.is_minimal() and self.patience < FOR_EVER:
            self.rigid.shrink(lambda kept: self._test(kept, self.loose.items, self.patience))
            self._shrink_loose()
            self.patience *= 4
        self._shrink_tasks()

    def _test(self, rigid: list[str], loose: list[str], seconds: float) -> Verdict:
        compiled = self.compiled(rigid)
        verdict = compiled.refutes(loose, dive=True)
        return compiled.conflicts(loose, seconds) if verdict is None else verdict

    def _shrink_loose(self) -> None:
        compiled, loose = self.compiled(self.rigid.items), self.loose
        if compiled.refutes(loose.items):
            loose.shrink(compiled.refutes)
        loose.shrink(lambda kept: self._test(self.rigid.items, kept, self.patience))

    def _shrink_tasks(self) -> None:
        compiled = self.compiled(self.rigid.items)
        self.tasks = Conflict(compiled.tasks())
        self.tasks.shrink(lambda kept: compiled.conflicts(self.loose.items, self.patience, kept))

    def _flatten(self, rigid: list[str]) -> str:
        keys = json.dumps(rigid, ensure_ascii=False)
        kept = f"test pyfz_kept(string: key) = exists(each in {keys})(each = key);" if rigid else ""
        with tempfile.TemporaryDirectory() as folder:
            root, extra = str(Path(folder, "files")), Path(folder, "parts.mzn")
            extra.write_text(PREAMBLE + (kept or "test pyfz_kept(string: key) = false;"), "utf-8")
            words = self.model.sources.copy_to(root)
            flags = words[: 2 * len(self.model.sources.folders)]
            try:
                return compile_model(
                    [*words[len(flags) :], str(extra)], self.flags + flags, True, self.clock
                )
            except InputError as fault:
                raise InputError(str(fault).replace(root, "")) from None
