"""The Python API, plugins, and pyfz under the `minizinc` package."""

import os
import re
from datetime import timedelta
from pathlib import Path

import pytest

import pyfz
from pyfz import InputError, Options, Status, solve
from pyfz.flatzinc.predicates.table import FAMILIES, PREDICATES
from pyfz.testing import Var, check, fixpoint

EXAMPLE = Path(__file__).parents[1] / "examples" / "plugin"
PLUGIN = str(EXAMPLE / "shifts.py")
COUNT = "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) "
SHIFT = "var 6..20: x :: output_var; constraint within_shift(x, 3, 8); solve minimize x;"


@pytest.fixture(autouse=True)
def _forget_plugins():
    tables = [PREDICATES, *(family.rules for family in FAMILIES.values())]
    copies = [dict(table) for table in tables]
    yield
    for table, copy in zip(tables, copies, strict=True):
        table.clear()
        table.update(copy)
    pyfz.flatzinc.plugins.load.cache_clear()


def test_public_names():
    assert all(getattr(pyfz, name) is not None for name in pyfz.__all__)
    assert pyfz.Rule.__module__ == pyfz.predicate.__module__ == "pyfz.extending"
    assert not hasattr(pyfz, "Run")


def test_optimising():
    heard = []
    result = solve(f"{COUNT} maximize x;", on_solution=heard.append)
    assert (result.status, result.objective, result.bound) == (Status.COMPLETE, 3, 3)
    assert heard == [{"x": 1}, {"x": 2}, {"x": 3}]
    assert result.solutions == [result.solution] == [{"x": 3}]
    assert result.statistics["solutions"] == 3
    assert solve(f"{COUNT} maximize x;", Options(intermediate=True)).solutions == heard


def test_limits():
    assert solve(f"{COUNT} satisfy;", Options(time_limit=0)).status is Status.UNKNOWN
    result = solve(f"{COUNT} satisfy;", Options(solutions=2))
    assert (result.status, len(result.solutions)) == (Status.SATISFIED, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (Options(rules={"cumulatif": "auto"}), "unknown family"),
        (Options(solutions=-1), "cannot be negative"),
        (Options(plugins=["missing.py"]), "missing.py is not a file"),
        (Options(plugins=["no_such_module"]), "No module named 'no_such_module'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        solve("solve satisfy;", options)


def test_the_example_propagator():
    check(
        "within_shift",
        lambda draw: [draw.variable(-9, 9, size=8), draw.randint(0, 4), draw.randint(1, 5)],
        lambda start, duration, length: start % length + duration <= length,
        plugins=[PLUGIN],
    )


def test_the_example_rule():
    def tasks(draw):
        return [draw.variables(3, 0, 5), draw.integers(3, 0, 3), draw.integers(3, 0, 3), 3]

    def fits(starts, durations, uses, capacity):
        running = list(zip(starts, durations, uses, strict=True))
        return all(sum(r for s, d, r in running if s <= t < s + d) <= capacity for t in range(9))

    pairs = {"cumulative": "pairs"}
    check("fzn_cumulative", tasks, fits, pairs, plugins=[PLUGIN])
    case = [[Var(range(4)), Var(range(1, 20))], [3, 3], [2, 2], 3]
    assert fixpoint("fzn_cumulative", case, {"cumulative": "timetable"})[0][1][0] == 1
    assert fixpoint("fzn_cumulative", case, pairs)[0][1][0] == 3


def test_the_example_from_minizinc(minizinc):
    done = minizinc(EXAMPLE / "shifts.mzn", "--plugin", PLUGIN, "--cumulative", "pairs", "-s")
    assert "makespan = 20\n----------\n==========" in done.stdout, done.stderr
    assert "cumulativePairsPrunings" in done.stdout and "withinShiftCalls" in done.stdout


def test_an_entry_point(fzn, tmp_path, monkeypatch):
    assert "is a --plugin missing?" in fzn(SHIFT).stderr
    (record := tmp_path / "shifts-1.dist-info").mkdir()
    (record / "METADATA").write_text("Name: shifts\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[pyfz.plugins]\nshifts = shifts\n")
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{EXAMPLE}", prepend=os.pathsep)
    assert fzn(SHIFT).stdout.startswith("x = 8;")
    assert fzn("solve satisfy;", "--cumulative", "pairs").stdout == "----------\n"


def test_the_harness_catches_a_wrong_propagator():
    class Greedy(pyfz.Propagator):
        def propagate(self):
            return self.variables[0].set_min(1)

    pyfz.predicate("natural", "vi")(lambda context, x: context.store.post(Greedy("greedy", [x])))
    with pytest.raises(AssertionError, match=r"loses \[\(0,\)\]"):
        check("natural", lambda draw: [draw.variable(fixed=0)], lambda x: x >= 0)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("import combinations", "import", r"loading the plugin .* SyntaxError: .*line 3"),
        ('"vi i i"', '"vi int i"', "a signature's words are"),
        ("self.latest < 0", "1 / 0", r"WithinShift.propagate failed with Zero.*bad.py, line 19"),
        ("return start.set_max", "start.set_max", "must return True or False, not None"),
        ('super().__init__("withinShift", [start])', "pass", "line 1: within_shift: the plugin's"),
        ("timeline.spans()", "timeline.tasks", r"Pairs.filter failed with AttributeError"),
    ],
)
def test_a_fault_in_a_plugin(tmp_path, old, new, message):
    (path := tmp_path / "bad.py").write_text(Path(PLUGIN).read_text().replace(old, new))
    text = SHIFT.replace("solve", "constraint fzn_cumulative([x, y], [2, 2], [1, 1], 1); solve")
    with pytest.raises(InputError, match=message):
        solve("var 0..20: y;" + text, Options(plugins=[str(path)], rules={"cumulative": "pairs"}))


@pytest.fixture
def instance(minizinc_program, solver_path, monkeypatch):
    import minizinc

    monkeypatch.setenv("MZN_SOLVER_PATH", str(solver_path))
    monkeypatch.setattr(minizinc, "default_driver", minizinc.Driver(Path(minizinc_program)))

    def build(text):
        built = minizinc.Instance(minizinc.Solver.lookup("pyfz"))
        built.add_string(text)
        return built

    return build


def test_minizinc_package_lists_solutions(instance):
    model = 'include "disjunctive.mzn"; array[1..2] of var 0..2: s;'
    model += "constraint disjunctive(s, [2, 2]);"
    result = instance(model).solve(all_solutions=True, disjunctive="detectable")
    assert result.status.name == "ALL_SOLUTIONS"
    assert sorted(each.s for each in result.solution) == [[0, 2], [2, 0]]
    assert isinstance(result.statistics["solveTime"], timedelta)
    assert int(result.statistics["disjunctiveDetectableCalls"]) > 0


def test_minizinc_package_hears_of_improvements(instance):
    model = "var 1..3: x; solve :: int_search([x], input_order, indomain_min) maximize x;"
    result = instance(model).solve(intermediate_solutions=True)
    assert result.status.name == "OPTIMAL_SOLUTION"
    assert [each.objective for each in result.solution] == [1, 2, 3]


def test_minizinc_package_sets_a_time_limit(instance):
    model = (
        "array[1..30] of var 1..29: p; constraint forall(i, j in 1..30 where i < j)(p[i]!=p[j]);"
    )
    assert instance(model).solve(time_limit=timedelta(seconds=1)).status.name == "UNKNOWN"


def test_the_manual(instance):
    page = (EXAMPLE.parents[1] / "docs" / "extending.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) == 4
    exec("\n".join(blocks), {})
