"""How `auto` keeps a costly rule only while it pays."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64, mypyc_attr

from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import IntVar

OPENING_CREDIT: Final = 1_000_000
CREDIT_LIMIT: Final = 4_000_000
SHARE_SHIFT: Final = 8  # the share is 1/256
CALL_OVERHEAD: Final = 40


@final
class Throttle:
    """An account of work, shared by the uses of one rule.

    It earns a small share of all the solver's work, so that an idle rule is still tried now
    and then, and a reward, counted in average nodes, for each call that fails or prunes. It
    pays for each call. A rule that was skipped where it would have failed mostly fails below
    that node too, and the reward then keeps it running while search climbs back.
    """

    def __init__(
        self, store: Store, failure_reward: float = 8, pruning_reward: float = 1, sharers: i64 = 1
    ) -> None:
        """`sharers` accounts, this among them, divide one share of the solver's work."""
        self.store = store
        self.failure_reward = failure_reward
        self.pruning_reward = pruning_reward
        self.balance: i64 = OPENING_CREDIT  # not counting the share of the solver's work
        self.skipped = vec[Follower]()  # rules that were asked for while the account was empty
        self.shift: i64 = SHARE_SHIFT + int(sharers - 1).bit_length()

    def credit(self) -> i64:
        return self.balance + ((self.store.work - self.store.side_work) >> self.shift)

    def recall(self) -> None:
        """Have the skipped rules asked for again, though their resources may not have changed."""
        for follower in self.skipped:
            follower.is_skipped = False
            self.store.queue.wake(follower.leader.index)
        self.skipped = vec[Follower]()

    def settle(self, cost: i64, failed: bool, pruned: bool) -> None:
        store = self.store
        store.side_work += cost
        if store.thorough:
            return
        self.balance -= cost
        if failed or pruned:
            node = float(store.work - store.side_work) / float(store.nodes + 100)
            self.balance += i64(node * (self.failure_reward if failed else self.pruning_reward))
            self.balance -= max(0, self.credit() - max(CREDIT_LIMIT, 4 * cost))


@mypyc_attr(allow_interpreted_subclasses=True)
class Follower(Propagator):
    """An optional rule. It watches nothing: its constraint's always-on rule calls `request`.

    Having a later priority, it runs when that rule is at its fixpoint. With a throttle it runs
    only while the account covers its `estimate`, and half of what the last call took.
    """

    def __init__(self, name: str, leader: Propagator, priority: i64) -> None:
        super().__init__(name, leader.variables, 0, priority)
        self.leader = leader
        self.is_skipped = False
        self.last_cost: i64 = 0
        self.implied = True
        self.cost = 8
        self.throttle: Throttle | None = None

    def watches(self) -> list[tuple[IntVar, int]]:
        return []

    def estimate(self) -> i64:
        """The work that a call is expected to take."""
        return 0

    def apply(self) -> bool:
        """The rule itself. It counts its work with `store.spend`."""
        raise NotImplementedError

    def request(self) -> None:
        throttle = self.throttle
        if self._is_affordable():
            self.store.queue.wake(self.index)
        elif throttle is not None and not self.is_skipped:
            self.is_skipped, throttle.skipped = True, append(throttle.skipped, self)

    def propagate(self) -> bool:
        throttle, store = self.throttle, self.store
        if not self._is_affordable():
            self.calls -= 1
            return True
        if throttle is None:
            return self.apply()
        work, changes = store.work, store.queue.changes
        store.work += CALL_OVERHEAD
        holds = self.apply()
        self.last_cost = store.work - work
        throttle.settle(self.last_cost, not holds, store.queue.changes > changes)
        if len(throttle.skipped) and holds and self._is_affordable():
            throttle.recall()
        return holds

    def _is_affordable(self) -> bool:
        throttle = self.throttle
        if throttle is None:
            return True
        credit = i64(OPENING_CREDIT) if self.store.thorough else throttle.credit()
        return credit > 0 and credit >= self.last_cost >> 1 and credit >= self.estimate()
