import json

import pytest

from tests.tools.conftest import EXAMPLES, SAMPLES, write

pytestmark = pytest.mark.once

MODEL = """array[1..3] of var 0..20: s;
constraint forall(i, j in 1..3 where i < j)(s[i] + 2 * i <= s[j] \\/ s[j] + 2 * j <= s[i]);
constraint s[1] * s[2] != 12;
solve minimize sum(i in 1..3)(i * max(0, s[i] - 2));
"""


@pytest.mark.usefixtures("minizinc_program")
def test_what_is_found_and_what_is_left_over(pyfz):
    lines = pyfz("describe", write("m.mzn", MODEL)).stdout.splitlines()
    assert "  1 x machine, 3 tasks: found in the orders" in lines
    assert "  3 x cost of being late" in lines
    assert "(m.mzn, line 3), on s" in lines[lines.index("Left over:") + 1]


def test_modes_and_budgets_are_counted(pyfz):
    report = json.loads(pyfz("describe", SAMPLES["modes"], "--json").stdout)
    assert (report["tasksWithModes"], report["budgets"], report["leftOver"]) == (2, 1, [])


@pytest.mark.usefixtures("minizinc_program")
@pytest.mark.parametrize("name", ["trades", "outsourcing", "levelling", "replanning"])
def test_the_planning_examples_are_read_whole(pyfz, name):
    report = json.loads(pyfz("describe", EXAMPLES / f"{name}.mzn", "--json").stdout)
    assert (report["unreadTerms"], report["leftOver"]) == (0, [])


@pytest.mark.usefixtures("minizinc_program")
def test_a_model_that_prints_while_it_is_compiled(pyfz):
    done = pyfz("describe", write("m.mzn", MODEL + 'constraint trace_stdout("hello\\n");'))
    assert "  3 x cost of being late" in done.stdout.splitlines()
