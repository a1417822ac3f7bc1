"""Asking a node of the graph to change, which passes down to a decision that can do it."""

from typing import Final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div
from pyfz.search.annealing.dice import Dice
from pyfz.structure.graph.functions import QUOTIENT, TIMES, Element, Extremum, Operation
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.indexed import Distinct, Mismatch, Overlap
from pyfz.structure.graph.loads import HardLoad, Load
from pyfz.structure.graph.nodes import Comparison, Decision, Node, Sum, Term
from pyfz.structure.graph.overloads import Overload, Peak
from pyfz.structure.graph.setups import SetupMachine
from pyfz.structure.graph.tables import Table

FUEL: Final = 40  # nodes that one request may pass through
NARROW: Final = 8  # values, of a node that is no date


class Requests:
    """No decision turns back within a move, so that repair comes to an end."""

    def __init__(self, graph: ExpressionGraph, dice: Dice) -> None:
        self.evaluator = graph.evaluator
        self.dice = dice
        self.fuel: i64 = 0
        self.shoves: i64 = LIMIT  # how many more tasks of machines with setups may be pushed
        self.is_partial = False  # a part of the change that is asked for will do
        self.is_forwards = False  # in this move no date may be made earlier
        self.vacated: i64 = 0  # the value that a decision last left

    def request(self, node: Node, change: i64) -> bool:
        """Begin a request of its own, as a move does."""
        self.is_partial, self.fuel = False, FUEL
        return self._ask(node, change)

    def relieve(self, load: Load, first: i64, stop: i64) -> bool:
        """Take a task off some overloaded cell among these, or else buy more capacity there."""
        dice, overs, boxes = self.dice, load.overs, load.boxes
        self.is_partial, self.fuel = False, FUEL
        self.evaluator.steps += stop - first + len(boxes)
        cell, count = i64(0), i64(0)
        for k in range(first, stop):
            if overs[k] > 0:
                count += 1
                cell = k if dice.below(count) == 0 else cell
        if count and isinstance(load, HardLoad) and dice.below(3) == 0:
            for band in load.bands:
                more = ceil_div(overs[cell], 1 << int(load.scale.shift))
                if band.first <= cell < band.stop and self._ask(band.capacity, more):
                    return True
        tick, turn = cell << load.scale.shift, dice.below(len(boxes))
        for k in range(len(boxes) if count else 0):
            own = (k + turn) % len(boxes)
            begin, end, box = load.seen[3 * own], load.seen[3 * own + 1], boxes[own]
            if begin <= tick < end and load.seen[3 * own + 2] > 0:
                shift = tick + 1 - begin if dice.below(2) else tick - end
                if dice.below(2) and self._ask(box.use, -1):
                    return True
                if self._ask(box.start, shift * load.scale.unit):
                    return True
        return False

    def _ask(self, node: Node, change: i64) -> bool:
        """Have the node change by at least so much. True if some decision was changed for that."""
        wanted = node.value + change
        if wanted > node.high or wanted < node.low:
            if not self.is_partial:
                return False
            wanted = max(node.low, min(wanted, node.high))
            change = wanted - node.value
        self.fuel -= 1
        self.evaluator.steps += 6
        if change == 0 or self.fuel < 0:
            return False
        if isinstance(node, Decision):
            leader = node.leader
            if leader is None:
                return self._put(node, node.nearest(wanted, change))
            return self._ask(leader, wanted - leader.value)
        if isinstance(node, Element):
            return self._ask_element(node, change)
        if isinstance(node, Comparison):
            return self._flip(node)
        if isinstance(node, Overload):
            return change < 0 and self.relieve(node.load, 0, node.load.scale.cells)
        if isinstance(node, Sum):
            return self.ask_terms(node, wanted - node.total)
        if isinstance(node, Extremum):
            return self._ask_extremum(node, change)
        if isinstance(node, Operation):
            return self._ask_operands(node, change)
        if isinstance(node, Distinct):
            return change > 0 and self._part_equals(node)
        if isinstance(node, Mismatch):
            return change < 0 and self._approach_row(node)
        if isinstance(node, SetupMachine):
            return change < 0 and self._make_way(node)
        if isinstance(node, Overlap):
            return change < 0 and self._part_rectangles(node)
        return (
            isinstance(node, Peak) and change < 0 and self.relieve(node.load, node.first, node.stop)
        )

    def _may_move(self, node: Node, change: i64) -> bool:
        if not isinstance(node, Decision):
            return True
        if change > 0:
            return node.no_rise < self.evaluator.stamp
        return node.no_fall < self.evaluator.stamp and not (self.is_forwards and node.is_date)

    def _put(self, decision: Decision, value: i64) -> bool:
        old = decision.value
        if value == old or not self._may_move(decision, value - old):
            return False
        if value > old:
            decision.no_fall = max(decision.no_fall, self.evaluator.stamp)
        else:
            decision.no_rise = max(decision.no_rise, self.evaluator.stamp)
        self.vacated = old
        self.evaluator.assign(decision, value)
        return True

    def _set(self, node: Node, value: i64) -> bool:
        """Ask for just that value."""
        if isinstance(node, Decision) and node.leader is None:
            return node.allows(value) and self._put(node, value)
        return self._ask(node, value - node.value)

    def ask_terms(self, node: Sum, change: i64) -> bool:
        """In random order, but in a short sum mostly the wide terms first."""
        terms, size = node.terms, len(node.terms)
        if size == 0:
            return False
        draw = self.dice.below(8 * size)
        place, is_picky = draw >> 3, size <= 4 and draw & 7 != 0
        for k in range(2 * size if is_picky else size):
            term = terms[place]
            place = place + 1 if place + 1 < size else i64(0)
            is_wide = term.node.high - term.node.low > NARROW
            if (not is_picky or is_wide == (k < size)) and self._ask_term(term, change):
                return True
            if self.fuel < 0:
                break
        self.evaluator.steps += 2 * size
        return False

    def _ask_term(self, term: Term, change: i64) -> bool:
        weight, table = term.weight, term.table
        if weight < 0:
            weight, change = -weight, -change
        if weight > 1:
            change = ceil_div(change, weight) if change > 0 else change // weight
        if table is None:
            return self._ask(term.node, change)
        return self._ask_table(term.node, table, change)

    def _ask_table(self, node: Node, table: Table, change: i64) -> bool:
        """Find a value of the node that gives the change: for a date the nearest, or else any."""
        value, values = node.value, table.values
        own, sign = table.piece(value), i64(1) if change > 0 else i64(-1)
        need = sign * values[own] + (i64(1) if self.is_partial else sign * change)
        may_rise, may_fall = self._may_move(node, 1), self._may_move(node, -1)
        if need > (table.high if sign > 0 else -table.low) or not (may_rise or may_fall):
            return False
        if isinstance(node, Decision) and node.leader is None and not node.is_date:
            for tries in range(4):
                any_value = node.low + self.dice.below(node.high - node.low + 1)
                guess = any_value if tries else self.vacated
                if sign * table.at(guess) >= need and self._set(node, guess):
                    return True
        up = own + 1 if may_rise else len(values)
        down = own - 1 if may_fall else i64(-1)
        while (up < len(values) or down >= 0) and self.fuel >= 0:
            above = table.edge(up) - value if up < len(values) else LIMIT
            below = value + 1 - table.edge(down + 1) if down >= 0 else LIMIT
            self.evaluator.steps += 2
            if above < below or (above == below and self.evaluator.stamp & 1 == 1):
                if sign * values[up] >= need and self._ask(node, above):
                    return True
                up += 1
            else:
                if sign * values[down] >= need and self._ask(node, -below):
                    return True
                down -= 1
        return False

    def _ask_element(self, node: Element, change: i64) -> bool:
        items, selector, dice = node.array.items, node.selector, self.dice
        may_switch = self._may_move(selector, 1) or self._may_move(selector, -1)
        if not (may_switch and dice.below(3) == 0) and self._ask(items[node.total], change):
            return True
        for _ in range(8 if may_switch else 0):
            value = selector.low + dice.below(selector.high - selector.low + 1)
            gain = items[max(0, min(value + node.offset, len(items) - 1))].value - node.value
            if (gain >= change if change > 0 else gain <= change) and self._set(selector, value):
                return True
        return may_switch and self._ask(items[node.total], change)

    def _flip(self, node: Comparison) -> bool:
        difference, draw = node.left.value - node.right.value, self.dice.below(4)
        if node.value == 0:
            change = max(node.least, min(difference, node.most)) - difference
        elif node.least == -LIMIT or (node.most < LIMIT and draw & 2 == 0):
            change = node.most + 1 - difference
        else:
            change = node.least - 1 - difference
        if draw & 1:
            return self._ask(node.left, change) or self._ask(node.right, -change)
        return self._ask(node.right, -change) or self._ask(node.left, change)

    def _ask_extremum(self, node: Extremum, change: i64) -> bool:
        """Outwards any one item will do, and inwards all that are beyond must come."""
        items, wanted, has_moved = node.items, node.value + change, False
        self.evaluator.steps += len(items)
        if node.sign * change > 0:
            turn = self.dice.below(len(items))
            for k in range(len(items)):
                item = items[(k + turn) % len(items)]
                if self._ask(item, wanted - item.value):
                    return True
            return False
        fuel = self.fuel
        for item in items:
            if node.sign * (item.value - wanted) > 0:
                self.fuel = fuel
                has_moved = self._ask(item, wanted - item.value) or has_moved
        return has_moved

    def _ask_operands(self, node: Operation, change: i64) -> bool:
        wanted, left, right = node.value + change, node.left, node.right
        if node.operation == QUOTIENT and right.value > 0 and left.low >= 0:
            rest = right.value - 1 if change < 0 else i64(0)
            return self._ask(
                left, min(wanted, left.high // right.value + 1) * right.value + rest - left.value
            )
        draw = self.dice.below(4)
        if draw & 1:
            left, right = right, left
        if node.operation != TIMES:
            return self._ask(left, (draw & 2) - 1)
        for _ in range(2):
            if right.value:
                is_up = (change > 0) == (right.value > 0)
                factor = ceil_div(wanted, right.value) if is_up else wanted // right.value
                if self._ask(left, factor - left.value):
                    return True
            left, right = right, left
        return False

    def _part_equals(self, node: Distinct) -> bool:
        """Of two equal items, one takes a free value: if it can, the one that was just left."""
        items, dice = node.items, self.dice
        turn = dice.below(len(items))
        for k in range(len(items)):
            item = items[k + turn if k + turn < len(items) else k + turn - len(items)]
            self.evaluator.steps += 2
            if node.count(item.value, 0) > 1:
                for tries in range(8):
                    any_value = item.low + dice.below(item.high - item.low + 1)
                    value = any_value if tries else self.vacated
                    is_free = item.low <= value <= item.high and node.count(value, 0) == 0
                    if is_free and self._set(item, value):
                        return True
        return False

    def _approach_row(self, node: Mismatch) -> bool:
        """Take the nearest row of the table that leaves the pinned items as they are."""
        items, cells, width, stamp = node.items, node.cells, len(node.items), self.evaluator.stamp
        best, least = i64(-1), LIMIT
        for row in range(len(node.misses)):
            cost = 64 * node.misses[row] + self.dice.below(64)
            for k in range(width if cost < least else 0):
                item, cell = items[k], cells[row * width + k]
                is_held = item.stamp == stamp or cell < item.low or cell > item.high
                cost = LIMIT if is_held and cell != item.value else cost
            if cost < least:
                best, least = row, cost
        self.evaluator.steps += 4 * len(node.misses)
        has_moved = False
        for k in range(width if best >= 0 else 0):
            has_moved = self._set(items[k], cells[best * width + k]) or has_moved
        return has_moved

    def _part_rectangles(self, node: Overlap) -> bool:
        """Push another rectangle off one that the move has changed, or else off any."""
        count, edges, dice = len(node.is_solid), node.edges, self.dice
        is_moved = node.noticed == self.evaluator.stamp
        own = node.changed[dice.below(node.changes)] if is_moved else dice.below(count)
        self.evaluator.steps += 3 * count
        turn = dice.below(count)
        for k in range(count):
            other = (k + turn) % count
            for way in range(turn, turn + 4 if node.depth(own, other) else turn):
                axis, a, b = way & 1, 4 * own, 4 * other
                ahead = edges[a + axis + 2] - edges[b + axis]
                change = ahead if way & 2 else edges[a + axis] - edges[b + axis + 2]
                if self._ask(node.items[b + axis], change):
                    return True
        return False

    def _make_way(self, node: SetupMachine) -> bool:
        """Part two neighbours that are too near: those at a task that the move changed, or any."""
        is_moved = node.noticed == self.evaluator.stamp
        count = node.changes if is_moved else len(node.boxes)
        turn = self.dice.below(count)
        for k in range(turn, turn + count):
            task = node.changed[k % count] if is_moved else k % count
            self.evaluator.steps += 4
            for side in range(2 * node.is_on[task]):
                first = node.before[task] if side else task
                second = node.after[first]
                if node.shortfall(first, second):
                    return self._shove(node, first, 1) or self._shove(node, second, -1)
        return False

    def _shove(self, node: SetupMachine, task: i64, direction: i64) -> bool:
        """Push the tasks on one side of this one away from it, if not too many must move."""
        onward, has_moved = node.after if direction > 0 else node.before, False
        for is_real in range(2):
            near, shift = task, i64(0)
            while (other := onward[near]) != node.ring:
                first, second = (near, other) if direction > 0 else (other, near)
                shift += node.ends[first] + node.setups.time(first, second) - node.begins[second]
                if shift <= 0:
                    break
                start, self.fuel = node.boxes[other].start, FUEL
                self.evaluator.steps += 4
                self.shoves -= 1 - is_real
                if self.shoves < 0 or not self._may_move(start, direction):
                    return has_moved
                if is_real and not self._ask(start, direction * shift):
                    return has_moved
                near, has_moved = other, is_real == 1
        return has_moved
