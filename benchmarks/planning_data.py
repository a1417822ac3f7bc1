"""Seeded data for the planning models.

Every instance is feasible: the deadline leaves room for the longest chain of tasks, and
overtime is limited only by its price.
"""

import math
import random
from collections.abc import Sequence

from benchmarks.instances import Data

TRADES = 3


def draw(rng: random.Random, count: int, low: int, high: int) -> list[int]:
    return [rng.randint(low, high) for _ in range(count)]


def project(rng: random.Random, tasks: int, slack: float) -> Data:
    """A network whose deadline is `slack` times its longest chain, in whole weeks."""
    days, links, end = draw(rng, tasks, 2, 9), [], list[int]()
    reach = round(2.5 * math.sqrt(tasks))
    for task in range(tasks):
        recent = range(max(0, task - reach), task)
        before = sorted(rng.sample(recent, rng.randint(1, 2))) if task > reach // 3 else []
        links += [[other + 1, task + 1] for other in before]
        end.append(days[task] + max((end[other] for other in before), default=0))
    weeks = math.ceil(slack * max(end) / 7)
    crew = draw(rng, tasks, 1, 6)
    return {"tasks": tasks, "weeks": weeks, "days": days, "crew": crew, "link": links}


def mean_load(data: Data, share: Sequence[int] | None = None) -> int:
    """The load of the chosen tasks if it were level, rounded up."""
    chosen = range(data["tasks"]) if share is None else share
    work: int = sum(data["days"][t] * data["crew"][t] for t in chosen)
    return math.ceil(work / (7 * int(data["weeks"])))


def with_trades(rng: random.Random, tasks: int) -> Data:
    data = project(rng, tasks, 1.2)
    trade = draw(rng, tasks, 1, TRADES)
    shares = [[t for t in range(tasks) if trade[t] == k + 1] for k in range(TRADES)]
    return data | {"trades": TRADES, "trade": trade, "staff": [mean_load(data, s) for s in shares]}


def overtime(rng: random.Random, tasks: int) -> Data:
    data = with_trades(rng, tasks)
    holiday = [week % 5 == 2 for week in range(data["weeks"])]
    rate = [draw(rng, data["weeks"], low, low + 2) for low in draw(rng, TRADES, 2, 8)]
    return data | {"holiday": holiday, "rate": rate}


def hiring(rng: random.Random, tasks: int) -> Data:
    data = with_trades(rng, tasks)
    wage = [draw(rng, data["weeks"], low, low + 3) for low in draw(rng, TRADES, 5, 15)]
    return data | {"wage": wage, "step": 2, "jumps": 1}


def levelling(rng: random.Random, tasks: int) -> Data:
    return project(rng, tasks, 1.2)


def tradeoff(rng: random.Random, tasks: int) -> Data:
    horizon = round(8 * math.sqrt(tasks))
    days, crew = draw(rng, tasks, 2, 9), draw(rng, tasks, 1, 6)
    rushes = draw(rng, 2 + tasks // 40, 0, horizon - 10)  # orders arrive in bursts
    release = [rng.choice(rushes) + rng.randint(0, 10) for _ in range(tasks)]
    due = [r + d + rng.randint(0, 10) for r, d in zip(release, days, strict=True)]
    staff = math.ceil(sum(d * c for d, c in zip(days, crew, strict=True)) / horizon)
    jobs = {"tasks": tasks, "days": days, "crew": crew, "release": release, "due": due}
    prices = {"weight": draw(rng, tasks, 1, 9), "rate": 3}
    return jobs | prices | {"staff": staff, "deadline": max(due) + 14}


def modes(rng: random.Random, tasks: int) -> Data:
    data = project(rng, tasks, 1.0)
    staff = math.ceil(0.85 * mean_load(data))
    days, crew, fee = [], [], []
    for d, c in zip(data["days"], data["crew"], strict=True):
        # Normal, rushed and, for some tasks, slow; a mode of 0 days does not exist.
        slow = c > 1 and rng.random() < 0.5
        days.append([d, math.ceil(0.6 * d), math.ceil(1.5 * d) if slow else 0])
        crew.append([c, 2 * c, math.ceil(0.5 * c) if slow else 0])
        fee.append(d * c * rng.randint(2, 5) if rng.random() < 0.25 else 0)
    return data | {"days": days, "crew": crew, "fee": fee, "staff": staff, "rate": 5}


def dzn(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], list):
        return "[|" + "|".join(dzn(row)[1:-1] for row in value) + "|]"
    return str(value).lower()


GENERATORS = {each.__name__: each for each in (overtime, hiring, levelling, tradeoff, modes)}


def as_dzn(data: Data) -> str:
    return "".join(f"{name} = {dzn(value)};\n" for name, value in data.items())


def generate(model: str, tasks: int, seed: int) -> Data:
    return GENERATORS[model](random.Random(seed), tasks)
