"""The memory of one long free search, sampled as it runs. It reads Linux's /proc."""

import argparse
import re
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks import instances
from benchmarks.generated import print_table

SAMPLES = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="rcpsp/j120/j120_16_1.dzn")
    parser.add_argument("--model", default="rcpsp")
    parser.add_argument("--seconds", type=float, default=600)
    instances.add_data_option(parser)
    options = parser.parse_args()
    instance = instances.Instance(options.data, "", options.model, options.instance)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        flat = Path(folder, "model.fzn")
        flatten = ["minizinc", "--solver", "pyfz", "-c", "--no-output-ozn", "-o", str(flat)]
        subprocess.run([*flatten, instance.model_file, instance.data_file], check=True)
        with subprocess.Popen(["fzn-pyfz", "-f", flat], stdout=subprocess.DEVNULL) as solver:
            for sample in range(1, SAMPLES + 1):
                time.sleep(options.seconds / SAMPLES)
                if solver.poll() is not None:
                    break
                status = Path(f"/proc/{solver.pid}/status").read_text()
                peak = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024
                rows.append((round(sample * options.seconds / SAMPLES), peak))
            solver.terminate()
    print_table(("Seconds", "Peak MB so far"), rows)


if __name__ == "__main__":
    main()
