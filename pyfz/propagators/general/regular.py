"""`regular`: an automaton accepts the sequence."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled, ranges_of
from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import DOMAIN, IntVar


@final
class Automaton:
    """States count from 1, and 0 rejects. `moves` has a row of `width` symbols for each state."""

    def __init__(self, moves: list[int], first: i64, width: i64) -> None:
        self.moves = vec[i64](moves)
        self.first = first  # symbol
        self.width = width
        self.states: i64 = len(moves) // width
        self.symbol_marks = filled(width)  # equal to `stamp` where there is a support
        self.state_marks = filled(self.states + 1)
        self.stamp: i64 = 0


@final
class Step(Propagator):
    """Keeps the states before and after one symbol, and the symbols, that some move joins.

    A chain of these leaves only values that are part of an accepted sequence.
    Source: Pesant 2004. Cost: the states before it times the symbols.
    """

    def __init__(self, automaton: Automaton, before: IntVar, symbol: IntVar, after: IntVar) -> None:
        super().__init__("regular", [before, symbol, after], DOMAIN)
        self.automaton = automaton
        self.before = before
        self.symbol = symbol
        self.after = after
        self.idempotent = True

    def propagate(self) -> bool:
        automaton, before, symbol, after = self.automaton, self.before, self.symbol, self.after
        moves, symbols, states = automaton.moves, automaton.symbol_marks, automaton.state_marks
        automaton.stamp += 1
        stamp, first = automaton.stamp, automaton.first
        state = before.min
        while state <= before.max:
            row, useful = (state - 1) * automaton.width - first, False
            value = symbol.min
            while value <= symbol.max:
                target = moves[row + value]
                if after.contains(target):
                    symbols[value - first] = states[target] = stamp
                    useful = True
                value = symbol.next_value(value + 1)
            self.store.work += 4 + symbol.max - symbol.min
            if not (useful or before.remove(state)):
                return False
            state = before.next_value(state + 1)
        return keep_marked(symbol, symbols, first, stamp) and keep_marked(after, states, 0, stamp)


def keep_marked(variable: IntVar, marks: vec[i64], first: i64, stamp: i64) -> bool:
    value = variable.min
    while value <= variable.max:
        if marks[value - first] != stamp and not variable.remove(value):
            return False
        value = variable.next_value(value + 1)
    return True


def post_regular(
    store: Store, symbols: list[IntVar], automaton: Automaton, start: int, accepting: list[int]
) -> None:
    before = store.constant(start)
    for symbol in symbols:
        last = automaton.first + automaton.width - 1
        store.require(symbol.set_min(automaton.first) and symbol.set_max(last))
        after = store.new_var(1, automaton.states)
        store.post(Step(automaton, before, symbol, after))
        before = after
    store.require(before.restrict(ranges_of(accepting)))
