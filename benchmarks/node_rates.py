"""Nodes a second beside Gecode, on the own search of models that lean on general globals.

python -m benchmarks.node_rates PATH/mzn-challenge
"""

import argparse
import shlex
import tempfile
from pathlib import Path

from benchmarks.generated import print_table
from benchmarks.solving import solve
from pyfz.tools.comparing.gecode import mend

INSTANCES = [
    "2017/tdtsp/tdtsp.mzn inst_20_26_00.dzn",
    "2015/cvrp/cvrp.mzn A-n37-k5.vrp.dzn",
    "2013/black-hole/black-hole.mzn 12.dzn",
    "2019/rotating-workforce/rotating-workforce.mzn Example1242.dzn",
    "2013/mario/mario.mzn mario_n_medium_2.dzn",
    "2013/mario/mario.mzn mario_easy_4.dzn",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    table = []
    with tempfile.TemporaryDirectory() as folder:
        gecode = shlex.quote(str(mend("org.gecode.gecode", Path(folder)) or "gecode"))
        for name, data in map(str.split, INSTANCES):
            model = options.checkout / name
            runs = [
                solve(x, [model, model.parent / data], options.seconds) for x in ("pyfz", gecode)
            ]
            rates = [x.number("nodes") / x.number("solveTime") for x in runs]
            ends = [
                f"{x.objective() or '-'}{'*' * x.proved} in {x.number('solveTime'):.1f} s"
                for x in runs
            ]
            table.append(
                [
                    f"{model.parent.name} {Path(data).stem}",
                    *ends,
                    *map(round, rates),
                    rates[0] / rates[1],
                ]
            )
    print_table(["Model", "pyfz", "Gecode", "pyfz's nodes/s", "Gecode's", "Ratio"], table)


if __name__ == "__main__":
    main()
