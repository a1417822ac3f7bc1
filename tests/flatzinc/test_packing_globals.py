"""The packing globals through MiniZinc: native in pyfz, decomposed in Gecode."""

import pytest

BINS = "array[-1..1] of var -1..2: bin; array[int] of int: w = array1d(-1..1, [0, 2, 3]);"
LOADS = "array[0..1] of var 0..4: load; array[0..1] of var 0..2: number;"
SIZED = "array[0..1] of var 0..3: kind; array[0..1] of var -1..1: waste;"
TAKEN = "array[-1..1] of var -1..2: x; var 2..5: load; var 0..2: number;"
WEIGHTS = "array1d(-1..1, [0, 2, 3])"

CALLS = {
    "bin_packing": (BINS, "3, bin, w"),
    "bin_packing_capa": (BINS, "array1d(0..1, [2, 3]), bin, w"),
    "bin_packing_load": (BINS + "array[0..1] of var 0..4: load;", "load, bin, w"),
    "knapsack": (TAKEN, f"{WEIGHTS}, array1d(-1..1, [1, 0, 1]), x, load, number"),
    "counted_knapsack": (TAKEN, f"{WEIGHTS}, array1d(-1..1, [0, 4, 4]), x, load, number"),
    "counted_bin_packing": (BINS + LOADS, "load, number, bin, w, [-1], [1]"),
    "variable_bin_packing": (BINS + SIZED, "array1d(0..2, [0, 3, 6]), kind, bin, w, waste"),
}


def solutions(done):
    assert done.returncode == 0 and "==========" in done.stdout, done.stderr
    text = "".join(line for line in done.stdout.splitlines() if not line.startswith(("%", "=")))
    return sorted(text.split("----------"))


@pytest.mark.parametrize("name", CALLS)
def test_native_and_decomposed_agree(minizinc, name):
    variables, arguments = CALLS[name]
    model = f'include "{name}.mzn"; {variables}\nconstraint {name}({arguments});'
    native = minizinc(model, "-a", "-s")
    assert "packingLoadsCalls" in native.stdout
    assert solutions(native) == solutions(minizinc(model, "-a", "-G", "std", solver="gecode"))


def test_short_forms_reification_and_annotation(minizinc):
    model = """
        include "counted_knapsack.mzn"; include "counted_bin_packing.mzn"; include "pyfz.mzn";
        array[1..3] of var bool: x; array[1..3] of var 1..2: bin;
        constraint not counted_knapsack([1, 2, 3], x, 3, 2);
        constraint counted_bin_packing([3, 3], [2, 1], bin, [1, 2, 3]);
        array[1..3] of var 0..2: y; var 0..9: load;
        constraint counted_knapsack([2, 3, 5], y, load, 1) :: pyfz_packing_rules("subset-sum");
    """
    done = minizinc(model, "-a", "-s", "--packing", "loads")
    assert done.stdout.count("----------") == 7 * 3, done.stderr
    assert "packingSubsetSumCalls" in done.stdout and "packingCardinality" not in done.stdout


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("counted_knapsack", "[1, -2], [x, x], x, x", "weight[2] must not be negative"),
        ("counted_bin_packing", "[x], [x], [x, x], [1]", "weight and bin must have the same index"),
        ("counted_bin_packing", "[x], [x], [x], [1], [1], [2]", "must hold indices of bin"),
        ("variable_bin_packing", "[-1], [x], [x], [1], [x]", "capacity[1] must not be negative"),
    ],
)
def test_bad_input(minizinc, name, arguments, message):
    done = minizinc(f'include "{name}.mzn"; var 0..3: x;\nconstraint {name}({arguments});')
    assert done.returncode and message in done.stderr
