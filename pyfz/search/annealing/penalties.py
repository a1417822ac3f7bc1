"""The weights of the constraints, which rise while they are violated and fall while all hold."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Move
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.loads import HardLoad
from pyfz.structure.graph.nodes import Row

# The bounds on a weight, in temperatures. Cheap short rows would let failed repairs pile up.
FLOOR: Final = 0.1
SHORT_FLOOR: Final = 10.0
CEILING: Final = 1e7

# The changes of a weight in one review. Faster ones would act as heat.
RISE: Final = 0.012  # if its constraint is violated
FALL: Final = 0.005  # if none is
LEAK: Final = 0.0002  # in any case

REVIEWS_A_ROUND: Final = 16
DRY_ROUNDS: Final = 10  # without a solution, after which all weights rise if there is one


@final
class Penalties:
    """Each row has a weight, and so has each cell of a hard resource.

    No fixed weight suits: one unit of violation may buy much of the objective, or none.
    """

    def __init__(self, graph: ExpressionGraph) -> None:
        self.evaluator = graph.evaluator
        self.rows = vec[Row](graph.rows)
        self.loads = vec[HardLoad](graph.hard_loads)
        self.suspects = vec[Row]()  # all the violated rows, and some that were
        self.count: i64 = 0
        self.size: i64 = len(graph.rows) + sum([len(x.weights) for x in graph.hard_loads])
        self.reviews: i64 = 0
        self.feasible: i64 = 0  # of the reviews of this round
        self.dry_rounds: i64 = 0
        self.owed = 0.0  # about the weighted violations, in all
        self.has_short = False  # some short row is violated

    def list_all(self) -> None:
        for row in self.rows:
            self.suspect(row)

    def suspect(self, row: Row) -> None:
        if row.value and not row.is_listed:
            if self.count == len(self.suspects):
                self.suspects = append(self.suspects, row)
            self.suspects[self.count], row.is_listed = row, True
            self.count += 1

    def review(self, temperature: float, pace: float, is_solvable: bool) -> None:
        """`pace` scales every change."""
        factor, ceiling, kept = 1.0 + RISE * pace, CEILING * temperature, i64(0)
        self.has_short, self.owed = False, 0.0
        for k in range(self.count):
            row = self.suspects[k]
            row.is_listed = row.value > 0
            if row.is_listed:
                row.weight = min(row.weight * factor, ceiling)
                self.owed += row.weight * float(row.value)
                self.has_short = self.has_short or row.is_short
                self.suspects[kept] = row
                kept += 1
        self.evaluator.steps += self.count
        self.count = kept
        for load in self.loads:
            overs, weights = load.overs, load.weights
            for cell in range(len(overs) if load.value else 0):
                if overs[cell] > 0:
                    weights[cell] = min(weights[cell] * factor, ceiling)
                    self.owed += weights[cell] * float(overs[cell])
            self.evaluator.steps += len(overs) if load.value else i64(0)
        self.reviews += 1
        self.feasible += 0 if self.evaluator.violated else 1
        if self.reviews % REVIEWS_A_ROUND == 0:
            self.dry_rounds = i64(0) if self.feasible else self.dry_rounds + 1
            if not (is_solvable and self.dry_rounds > DRY_ROUNDS):
                factor = (1.0 - FALL * pace) ** float(self.feasible) * (
                    1.0 - REVIEWS_A_ROUND * LEAK * pace
                )
            self.feasible = 0
            self.scale(factor, temperature)

    def scale(self, factor: float, temperature: float) -> None:
        floor, ceiling = FLOOR * temperature, CEILING * temperature
        for row in self.rows:
            least = SHORT_FLOOR * temperature if row.is_short else floor
            row.weight = max(least, min(row.weight * factor, ceiling))
        for load in self.loads:
            weights = load.weights
            for cell in range(len(weights)):
                weights[cell] = max(floor, min(weights[cell] * factor, ceiling))
        self.evaluator.steps += 2 * self.size


@final
class Focus(Move):
    """Repair some constraint that is violated."""

    def __init__(self, mender: Mender, penalties: Penalties) -> None:
        super().__init__(mender, 0.0)
        self.is_long = True
        self.penalties = penalties

    def propose(self) -> bool:
        penalties = self.penalties
        for _ in range(4):
            draw = self.dice.below(penalties.count + len(penalties.loads))
            if draw < penalties.count:
                if penalties.suspects[draw].value:
                    return self.mender.mend(penalties.suspects[draw])
            elif (load := penalties.loads[draw - penalties.count]).value:
                return self.mender.relieve(load, 0, load.scale.cells)
        return False
