"""CP-SAT as a MiniZinc solver. The benchmarks find it as `--solver cpsat`."""
