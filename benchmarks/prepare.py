"""Fill the data folder from a checkout of MiniZinc/minizinc-benchmarks, and generate the rest.

python -m benchmarks.prepare PATH/minizinc-benchmarks
"""

import argparse
import random
import re
from itertools import accumulate
from pathlib import Path

from benchmarks import instances
from benchmarks.planning_data import as_dzn, draw

PUBLIC = {
    "rcpsp/j30": "rcpsp/data_psplib/j30",
    "rcpsp/j60": "rcpsp/data_psplib/j60",
    "rcpsp/j120": "rcpsp/data_psplib/j120",
    "rcpsp/bl": "rcpsp/data_bl",
    "rcpsp/pack": "rcpsp/data_pack",
    "jobshop": "jobshop",
}


def soft(tasks: int, periods: int, seed: int) -> instances.Data:
    """After the classes of De Clercq's tables 7.1 and 7.4, with a mean load of about 5."""
    rng = random.Random(f"{tasks} {periods} {seed}")
    longest = max(2, round(1.25 * tasks / periods))
    return {
        "n": tasks,
        "p": periods,
        "capacity": 12,
        "d": draw(rng, tasks, 1, 4),
        "r": draw(rng, tasks, 1, 3),
        "boundary": [0, *accumulate(draw(rng, periods, -(-longest // 2), longest))],
        "limit": draw(rng, periods, 3, 6),
        "max_cost": draw(rng, periods, 1, 6),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    instances.add_data_option(parser)
    options = parser.parse_args()
    texts = {
        f"{own}/{path.name.lower().removeprefix('jobshop_')}": path.read_text()
        for own, theirs in PUBLIC.items()
        for path in (options.checkout / theirs).glob("*.dzn")
    }
    if "rcpsp/j30/j30_1_1.dzn" not in texts:
        raise SystemExit(f"{options.checkout} is no checkout of minizinc-benchmarks")
    known = instances.best_known()
    for row in instances.rows_of("suites.csv"):
        name = Path(row["instance"]).name
        if row["model"] == "soft":
            texts[row["instance"]] = as_dzn(soft(*map(int, re.findall(r"\d+", name))))
        elif row["model"] == "soft_rcpsp":
            project = f"rcpsp/j30/{name}"
            texts[row["instance"]] = f"{texts[project]}\nhorizon = {known[project][1]};\n"
    for name, text in texts.items():
        (options.data / name).parent.mkdir(parents=True, exist_ok=True)
        (options.data / name).write_text(text)
    print(f"wrote {len(texts)} files in {options.data}")


if __name__ == "__main__":
    main()
