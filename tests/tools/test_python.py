"""`pyfz.plan`, `pyfz.explain` and `pyfz.describe`, in a script and in a notebook's kernel."""

import os
import re
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import pyfz
from pyfz.tools.installation import PACKAGE
from pyfz.verbose import Log
from tests.tools.conftest import EXAMPLES, write

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

ECHO = """enum Task; array[Task] of int: d; array[0..1, 1..2] of float: p; set of Task: big;
array[Task] of opt int: due; array[int] of bool: flags;
array[Task] of var 0..99: x; var float: y = p[1, 1] + x[min(big)]; var Task: last;
constraint forall(t in Task)(x[t] = d[t] + (due[t] default 50)) /\\ last = max(big);
var int: count = sum(flags) + last;"""
GOOD = {
    "Task": ["Lay floor", "O'Brien's job"],
    "d": [1, 2],
    "p": [[1, 2], [0.5, 4]],
    "big": {"O'Brien's job"},
    "due": [7, None],
    "flags": [True, True],
}
FRAME = pd.DataFrame({"Task": GOOD["Task"], "d": [1.0, 2.0], "due": [7, None], "remark": "x"})


@pytest.mark.parametrize(
    "data",
    [
        GOOD,
        {x: np.array(sorted(y) if x == "big" else y) for x, y in GOOD.items()},
        [GOOD, FRAME, {"p": pd.DataFrame(GOOD["p"]), "flags": FRAME["d"] > 0}],
        GOOD | {"d": FRAME.set_index("Task")["d"][::-1], "due": FRAME["due"].astype("Int64")},
        GOOD | {"d": {"O'Brien's job": 2, "Lay floor": np.int32(1)}},
    ],
)
def test_data_in_many_forms(data):
    plan = pyfz.plan(ECHO, data, None)
    assert plan.values == {"x": [8, 52], "last": "O'Brien's job", "y": 52.5, "count": 4}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dd": 1}, "no parameter named dd; did you mean d?"),
        ({"d": [1, 2.5]}, "d[O'Brien's job] must be a whole number, not 2.5"),
        ({"d": pd.Series([1, None])}, "d[O'Brien's job] is missing"),
        ({"d": [1]}, "d has 1 items, but Task has 2"),
        ({"d": 1}, "d must be a list, not 1"),
        ({"p": [[1, 2], [3]]}, "the rows of p differ in length"),
        ({"big": ["Roof"]}, "big is 'Roof', which is not in Task"),
        ({"Task": ["a", "a"]}, "Task has 'a' twice"),
    ],
)
def test_bad_data_is_refused_with_its_place(change, message):
    with pytest.raises(pyfz.InputError, match=re.escape(message)):
        pyfz.plan(ECHO, GOOD | change)


def test_files_options_and_faults():
    model = Path(
        write("m.mzn", "int: n; int: k; var n..k: x;\nconstraint x != 2; solve minimize x;")
    )
    files = [write("d.dzn", "n = 2;"), {"k": 9}]
    with ThreadPoolExecutor() as pool:  # where no signal can be caught
        assert pool.submit(pyfz.plan, model, files, seed=1).result()["x"] == 3
    none = pyfz.plan(model, {"n": 2, "k": 2})
    assert (none.status, none.objective, none.tasks, "x" in none) == (
        "unsatisfiable",
        None,
        [],
        False,
    )
    assert "Left over: none" in str(pyfz.describe(model, files))
    for call, message in [
        (lambda: none.save("p.html"), "there is no solution"),
        (lambda: pyfz.plan(model, {"n": 2}), "variable `k' must be defined"),
        (lambda: pyfz.plan(model, files, speed=2), "there is no option speed"),
        (lambda: pyfz.plan("nowhere.mzn"), "there is no such file"),
        (lambda: pyfz.explain("var 1..2: x;\nconstraint y;"), "\nmodel.mzn:2"),
    ]:
        with pytest.raises(pyfz.InputError, match=message):
            call()


def test_an_interrupt_keeps_the_best_plan(monkeypatch):
    """The second solution would take a proof that 30 pigeons do not fit 29 holes."""
    model = """array[1..30] of var 1..30: p; var 0..1: tight;
        constraint forall(i, j in 1..30 where i < j)(p[i] != p[j]) /\\ max(p) <= 30 - tight;
        solve :: int_search([tight] ++ p, input_order, indomain_min) maximize tight;"""
    monkeypatch.setattr(Log, "say", lambda *_: signal.raise_signal(signal.SIGINT))
    handlers = [signal.getsignal(x) for x in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)]
    plan = pyfz.plan(model, time_limit=None, free_search=False)
    assert (plan.status, plan.objective, plan.bound, plan["p"][-1]) == ("feasible", 0, 1, 30)
    assert handlers == [
        signal.getsignal(x) for x in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
    ]


def test_the_manual():
    page = (EXAMPLES.parent / "docs" / "python.md").read_text(encoding="utf-8")
    [block] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(block, {})


def test_the_notebook(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE.parent))
    shutil.copytree(EXAMPLES / "notebook", ".", dirs_exist_ok=True)
    notebook = nbformat.read("replanning.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": os.getcwd()}}).execute()
    shown = [x.data for cell in notebook.cells for x in cell.get("outputs", [])]
    texts = "\n".join(each["text/plain"] for each in shown)
    assert "objective 35 (optimal)" in texts and "takes 14, and the deadline is 13" in texts
    assert sum("data:image/png" in each.get("text/html", "") for each in shown) == 2
    assert "Fit shelves" in Path("plan.html").read_text(encoding="utf-8")
