"""The coordinator and real workers, with messages between them that are lost, repeated and late."""

import random

import pytest

from pyfz.search.portfolio.strategy import PROMISING
from pyfz.search.sharing import coordinator
from pyfz.search.sharing.proof import Proof
from pyfz.search.sharing.worker import Worker
from tests.search.models import market_split, model, plan_of, project

MOST_STEPS = 20_000  # of one search, which then counts as hung


class UnreliableCrew:
    """Workers in this process, which only prove, in orders so short that a proof takes many.

    Each step delivers one message, drawn from all that are on their way. It may drop the message
    instead, or keep a copy for later. Now and then a worker is replaced by one that knows nothing,
    or an order is given up although it is still on its way.
    """

    whole_work = 0  # for an order on the whole problem

    def __init__(self, text, seed, watch=lambda: None):
        self.text, self.draw, self.watch = text, random.Random(seed), watch
        self.orders, self.reports, self.steps = [], [], 0
        self.workers = [self._hire(k) for k in range(3)]

    def _hire(self, number):
        worker = Worker(plan_of(self.text), number)
        worker.portfolio.finders = []
        # As a fork does, it reports each solution at once.
        worker.progress.listener = lambda: self.reports.append((number, worker.report()))
        return worker

    def members(self):
        return [0, 1, 2]

    def send(self, worker, order):
        self.orders.append((worker, order._replace(work=1 if order.part else self.whole_work)))

    def receive(self):
        self.watch()
        self.steps += 1
        assert self.steps < MOST_STEPS
        draw, count = self.draw, len(self.orders) + len(self.reports)
        if not count or draw.random() < 0.05:
            return [(draw.randrange(3), None)]
        queue = self.orders if draw.randrange(count) < len(self.orders) else self.reports
        worker, message = queue.pop(draw.randrange(len(queue)))
        if draw.random() < 0.25:
            queue.append((worker, message))
        if draw.random() < 0.25:
            return [(worker, None)] if draw.random() < 0.5 else []
        if queue is self.reports:
            return [(worker, message)]
        if draw.random() < 0.02:
            self.workers[worker] = self._hire(worker)
        self.reports.append((worker, self.workers[worker].perform(message)))
        return []


@pytest.fixture(autouse=True)
def early_proof(monkeypatch):
    monkeypatch.setattr(coordinator, "WARM_UP", 0)
    monkeypatch.setattr(coordinator, "PROMISING", 0)


def holds(part, solution):
    return all(low <= solution[k] <= high for k, low, high in part.bounds)


def check(text, optimum, seed):
    """Every claim is true at every step, and the search ends. Returns the count of parts."""
    alone = plan_of(text)
    Worker(alone, 0).portfolio.run()
    assert alone.progress.value == optimum
    plan, witness = plan_of(text), list(alone.progress.best)
    progress = plan.progress

    def watch():
        assert progress.lower <= optimum, "a false bound"
        if (proof := search.proof) is not None and progress.value > optimum:
            entries = [*proof.waiting, *proof.lent.values()]
            assert any(holds(x.part, witness) for x in entries), "a false refutation"

    search = coordinator.Coordinator(plan, UnreliableCrew(text, seed, watch))
    search.run()
    assert progress.exhausted and progress.value == optimum, "a false proof"
    return len(progress.parts)


def check_market_splits(seeds):
    parts = 0
    for seed in seeds:
        text, optimum = market_split(seed, 14)
        parts += check(text, optimum(), seed)
    return parts


def check_projects(seeds):
    for seed in seeds:
        domains, constraints, best = project(seed, 5)
        check(model(domains, constraints, "minimize x5"), best, seed)


def check_satisfaction(seeds):
    """With the optimum as a limit there is a solution, and with one less there is none."""
    for seed in seeds:
        text, optimum = market_split(seed, 12)
        for limit, solutions in ((optimum(), 1), (optimum() - 1, 0)):
            question = f"constraint int_le(x12, {limit}); solve satisfy"
            limited = text.replace("solve minimize x12", question)
            if plan := plan_of(limited):
                coordinator.Coordinator(plan, UnreliableCrew(limited, seed)).run()
                assert plan.progress.solutions == solutions, "a false proof"


@pytest.mark.parametrize(("headway", "is_split"), [(0.1, False), (30, True)])
def test_a_proof_is_split_only_if_it_makes_headway(headway, is_split, monkeypatch):
    report = Worker.report
    monkeypatch.setattr(Worker, "report", lambda worker: report(worker)._replace(headway=headway))
    monkeypatch.setattr(coordinator, "PROMISING", PROMISING)
    monkeypatch.setattr(UnreliableCrew, "whole_work", 3000)
    text, optimum = market_split(0, 14)
    assert (check(text, optimum(), 0) > 0) == is_split


def test_bounds_and_refuted_parts_are_true_throughout_a_shared_proof():
    assert check_market_splits(range(12)) > 100


@pytest.mark.once
def test_the_optimum_of_a_schedule_is_true():
    check_projects(range(20))


@pytest.mark.once
def test_a_solution_is_found_if_there_is_one():
    check_satisfaction(range(10))


@pytest.mark.once
@pytest.mark.parametrize("checks", [check_market_splits, check_projects, check_satisfaction])
def test_the_checks_catch_a_worker_that_sends_a_solution_only_once(checks, monkeypatch):
    report, sent = Worker.report, {}

    def trusting(worker):
        whole, is_sent = report(worker), sent.get(worker) == worker.progress.solutions
        sent[worker] = worker.progress.solutions
        return whole._replace(solution=None) if is_sent else whole

    monkeypatch.setattr(Worker, "report", trusting)
    with pytest.raises(AssertionError, match="a false"):
        checks(range(100))


@pytest.mark.once
def test_the_checks_catch_a_late_report_that_settles_another_part(monkeypatch):
    settle = Proof.settle

    def careless(proof, order, *outcome):
        settle(proof, order if order in proof.lent else max(proof.lent, default=0), *outcome)

    monkeypatch.setattr(Proof, "settle", careless)
    with pytest.raises(AssertionError, match="a false"):
        check_market_splits(range(100))


@pytest.mark.once
def test_a_proof_ends_though_a_worker_hangs_with_its_part():
    class HungCrew(UnreliableCrew):
        """The first worker to get a piece is never heard of again, nor given up."""

        hung = None

        def send(self, worker, order):
            if self.hung is None and order.part and order.part.bounds:
                self.hung = worker
            else:
                super().send(worker, order)

        def receive(self):
            return [each for each in super().receive() if each[0] != self.hung]

    text, optimum = market_split(0, 14)
    plan, crew = plan_of(text), HungCrew(text, 0)
    coordinator.Coordinator(plan, crew).run()
    assert crew.hung is not None
    assert (plan.progress.exhausted, plan.progress.value) == (True, optimum())
