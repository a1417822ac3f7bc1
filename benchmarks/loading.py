"""Start-up beside bare Python, and the loading of large FlatZinc files beside Gecode.

The times are CPU times of the executables themselves, the least of several runs.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path


def executable(solver: str) -> str:
    listing = subprocess.run(["minizinc", "--solvers-json"], capture_output=True, check=True)
    for entry in json.loads(listing.stdout):
        if entry["id"].rpartition(".")[2] == solver:
            return str(entry.get("extraInfo", {}).get("executable") or entry["executable"])
    raise SystemExit(f"MiniZinc knows no solver named {solver}")


def write_model(path: Path, megabytes: float) -> None:
    """The items that MiniZinc writes most. The last fails at once, so no solver searches."""
    draw, name = random.Random(0), "X_INTRODUCED_{}_".format
    count = int(megabytes * 1e6 / 550)
    with path.open("w") as file:
        file.write("array [1..2] of int: lag = [1,-1];\nvar 0..1: last;\n")
        for k in range(0, 3 * count, 3):
            file.write(
                f"var 0..1000: {name(k)};\n"
                f"var bool: {name(k + 1)} ::var_is_introduced :: is_defined_var;\n"
                f"var 0..1: {name(k + 2)} ::var_is_introduced :: is_defined_var;\n"
            )
        for k in range(0, 3 * count, 3):
            other, bits = 3 * draw.randrange(count), (3 * draw.randrange(count) for _ in range(3))
            test, bit, flag = name(k + 1), name(k + 2), name(other + 1)
            file.write(
                f"constraint int_lin_le_reif(lag,[{name(k)},{name(other)}],-3,{test})"
                f":: defines_var({test});\n"
                f"constraint bool2int({test},{bit}):: defines_var({bit});\n"
                f"constraint int_lin_le([2,3,4],[{','.join(name(b + 2) for b in bits)}],7);\n"
                f"constraint bool_clause([{test},{flag}],[]);\n"
            )
        file.write("constraint int_lt(last,0);\nsolve satisfy;\n")


def measure(command: list[str], repeats: int) -> tuple[float, float]:
    """Seconds, and megabytes at the peak."""
    runs = []
    for _ in range(repeats):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"{' '.join(command)} failed")
        unit = 2**20 if sys.platform == "darwin" else 2**10
        runs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit))
    return min(runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="pyfz")
    parser.add_argument("--megabytes", type=float, nargs="+", default=[1, 5, 10])
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    ours, gecode = executable(arguments.solver), executable("gecode")
    print("| File | pyfz, s | Peer | Peer, s | Ratio | pyfz, MB |\n|---|---|---|---|---|---|")

    def compare(label: str, peer: str, command: list[str], repeats: int) -> None:
        seconds, memory = measure([ours, str(path)], repeats)
        theirs, _ = measure(command, repeats)
        figures = f"{seconds:.3f} | {peer} | {theirs:.3f} | {seconds / theirs:.1f} | {memory:.0f}"
        print(f"| {label} | {figures} |", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.fzn")
        path.write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
        compare("trivial", "bare Python", [sys.executable, "-c", "pass"], 5 * arguments.repeats)
        for megabytes in arguments.megabytes:
            write_model(path, megabytes)
            label = f"{path.stat().st_size / 1e6:.1f} MB"
            compare(label, "Gecode", [gecode, str(path)], arguments.repeats)


if __name__ == "__main__":
    main()
