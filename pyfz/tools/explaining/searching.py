"""The search for a minimal unsatisfiable subset (MUS) of a model's parts.

The model as it was written gives the verdict. A copy with guards then narrows the conflict
quickly. Copies that hold nothing but the remaining parts confirm it and finish the work. If the
copy with guards fails a check, that last step starts from whole constraint items.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted
from pyfz.tools.explaining.compiled import Compiled, Share, Task
from pyfz.tools.explaining.definitions import Definitions
from pyfz.tools.explaining.guarded import Guarded
from pyfz.tools.explaining.reasons import Reason, Reasons
from pyfz.tools.explaining.rewriting import Rewritten, split_up
from pyfz.tools.explaining.shrinking import Conflict, Verdict
from pyfz.tools.explaining.splitting import whole
from pyfz.tools.models.compiler import ORIGINAL, Compiler

FIRST_PATIENCE = 0.5  # seconds for one test; it grows while some tests run out of time
PROOF_PATIENCE = 10  # times as much, for a proof that is known to exist
GUARDED_SHARE = 0.75  # of the time, so that there is some left to confirm the conflict
GRACE = 2.0  # seconds for that at least, even past the time limit


class Search:
    """Whenever it is stopped, `status` and `conflict` say what is known."""

    def __init__(self, compiler: Compiler, plugins: list[str]) -> None:
        self.compiler = compiler
        self.plugins = plugins
        self.clock = compiler.clock
        self.status = "unknown"
        self.model: Rewritten | None = None
        self.conflict: Conflict[str] = Conflict([])
        self.guarded: Compiled | None = None  # unless the parts are whole items
        self.tasks: tuple[Compiled, Conflict[Task]] | None = None
        self.reason: Reason | None = None
        self.patience = FIRST_PATIENCE
        self.ran_out = False  # whether a test of this round did
        self._verdicts: dict[tuple[Rewritten, frozenset[str]], Verdict] = {}  # the final ones

    def run(self) -> None:
        original = Compiled(self.compiler.flatzinc(ORIGINAL), self.clock, self.plugins)
        began = self.clock.elapsed()
        verdict = original.conflicts([], math.inf)
        if not verdict:
            self.status = "unknown" if verdict is None else "satisfiable"
            return
        self.patience += 2 * (self.clock.elapsed() - began)
        definitions = Definitions(self.compiler)
        outline = definitions.outline
        model = Rewritten(definitions, [whole(outline, item) for item in outline.constraints])
        self.status, self.model = "unsatisfiable", model
        self.conflict = Conflict([f"{number} " for number in range(len(model.parts))])
        if (guarded := self._narrow_with_guards(definitions)) and self._adopt(guarded):
            model = guarded.model
        else:
            self._drop_unused(model, self.conflict)
        self._finish(model)
        with suppress(InputError):
            self._shrink_tasks(model)

    def is_minimal(self) -> bool:
        """Whether the conflict is, and the list of the tasks in it too."""
        return self.conflict.is_minimal() and (self.tasks is None or self.tasks[1].is_minimal())

    def find_reason(self) -> None:
        """For the conflict as it stands, even after the search was stopped.

        A minimal conflict may be too tight for a simple argument. Then all parts are tried.
        """
        if (model := self.model) is None or not self.conflict.items:
            return
        everything = [] if self.guarded is None else [model.declared + list(self.guarded.switches)]
        clock = self.clock if self.clock.remaining() > GRACE else Clock(GRACE)
        for keys in [self.conflict.items, *everything]:
            with self._timed_by(clock), suppress(InputError, Interrupted):
                copy = model.with_names(model.copy(keys, "measured"))
                text = self.compiler.flatzinc(copy, with_paths=True)
                if reason := Reasons(text, model, clock).first():
                    self.reason = reason | {"whole_model": keys is not self.conflict.items}
                    return

    def _narrow_with_guards(self, definitions: Definitions) -> Guarded | None:
        """None if the copy with guards does not compile, fails a check or takes too long."""
        checked = None
        share = Share(self.clock, GUARDED_SHARE * self.clock.remaining())
        with self._timed_by(share), suppress(InputError, Interrupted):
            model = Rewritten(definitions, split_up(definitions.outline, self.compiler))
            guarded = Guarded(model, self.compiler, self.plugins)
            if guarded.passes_checks(self.patience, PROOF_PATIENCE * self.patience):
                checked = guarded
                guarded.shrink(self.patience)
        return checked

    def _adopt(self, guarded: Guarded) -> bool:
        """Only if its conflict stands alone: MiniZinc posts some things in spite of a guard."""
        model, conflict = guarded.model, guarded.conflict()
        with self._timed_by(self.clock if self.clock.remaining() > GRACE else Clock(GRACE)):
            if self._drop_unused(model, conflict) or self._test(model, conflict.items, math.inf):
                self.model, self.conflict, self.guarded = model, conflict, guarded.bare
        return self.model is model

    def _drop_unused(self, model: Rewritten, conflict: Conflict[str]) -> bool:
        """Whether there are unused definitions, and the conflict is shown to stand without them."""
        fewer = model.without_unused(conflict.items)
        if fewer == conflict.items or not self._test(model, fewer, PROOF_PATIENCE * self.patience):
            return False
        conflict.items = fewer
        return True

    @contextmanager
    def _timed_by(self, clock: Clock) -> Iterator[None]:
        self.compiler.clock = clock
        try:
            yield
        finally:
            self.compiler.clock = self.clock

    def _finish(self, model: Rewritten) -> None:
        conflict = self.conflict
        while not conflict.is_minimal():
            size, self.ran_out = len(conflict.items), False
            conflict.shrink(lambda kept: self._test(model, kept, self.patience))
            if len(conflict.items) < size and model.reflects(conflict.items):
                conflict.needed.clear()
            elif self.ran_out:
                self.patience *= 4
            else:
                return

    def _test(self, model: Rewritten, keys: list[str], seconds: float) -> Verdict:
        """Compile just these parts, and search."""
        if (question := (model, frozenset(keys))) in self._verdicts:
            return self._verdicts[question]
        verdict, ran_out = self._search(model, keys, seconds, stand_ins=True)
        if verdict is not False and model.unbounded(keys):
            verdict, again = self._search(model, keys, seconds, stand_ins=False)
            ran_out = ran_out or again
        if verdict is None and ran_out:
            self.ran_out = True
        else:
            self._verdicts[question] = verdict
        return verdict

    def _search(
        self, model: Rewritten, keys: list[str], seconds: float, stand_ins: bool
    ) -> tuple[Verdict, bool]:
        """The verdict, and whether it ran out of time."""
        try:
            text = self.compiler.flatzinc(model.copy(keys, "plain", stand_ins))
            compiled = Compiled(text, self.compiler.clock, self.plugins)
            return compiled.conflicts([], seconds), compiled.ran_out
        except InputError:  # a global constraint may need bounds that another part gave
            return None, False

    def _shrink_tasks(self, model: Rewritten) -> None:
        keys = self.conflict.items
        if any(part.is_rigid and part.kind == "constraint" for part in map(model.part, keys)):
            copy = model.with_names(model.copy(keys, "guarded"))
            text = self.compiler.flatzinc(copy, with_paths=True)  # they tell what was a resource
            compiled = Compiled(text, self.clock, self.plugins)
            tasks = Conflict(compiled.tasks())
            self.tasks = compiled, tasks

            def conflicts(kept: list[Task]) -> Verdict:
                verdict = compiled.conflicts(keys, self.patience, kept)
                self.ran_out = self.ran_out or compiled.ran_out
                return verdict

            self.ran_out = True
            while self.ran_out and not tasks.is_minimal():
                self.ran_out = False
                tasks.shrink(conflicts)
                self.patience *= 4
