"""Every command on models with floats, and with goals."""

import csv
import json
from pathlib import Path

import pytest

from tests.tools.conftest import write

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

PRICED = """include "soft_cumulative.mzn"; array[1..3] of var 0..6: s; var 0.0..99.0: total;
constraint soft_cumulative(s, [4, 3, 2], [2, 2, 3], [0, 3, 6], [3, 2], [0.5, 0.25], total, "sum");
"""
FAIR = """array[1..3] of var 1..2: who;
array[1..2] of var int: shifts = [sum(d in 1..3)(who[d] = p) | p in 1..2];
var float: unfair = sum(p in 1..2)(abs(shifts[p] - 3 / 2)) / 2; solve minimize unfair;
"""


def test_plot_gives_the_objective_and_the_costs_in_money(pyfz):
    done = pyfz("plot", write("m.mzn", f"{PRICED}solve minimize total;"), "-o", "p.html", "-t", 0)
    assert done.stdout == "wrote p.html: total 1.5 (optimal)\n"
    assert "cost 1.5, the periods" in Path("p.html").read_text(encoding="utf-8")


def test_plot_gives_each_goal(pyfz):
    goals = 'include "experimental.mzn"; solve :: goal_hierarchy([min_goal(total), max_goal(s[3])])'
    done = pyfz("plot", write("m.mzn", f"{PRICED}{goals} satisfy;"), "-o", "p.csv", "-t", 0)
    assert done.stdout == "wrote p.csv: goals 1.5, 0 (optimal)\n"


def test_describe_sees_the_prices(pyfz):
    done = pyfz("describe", write("m.mzn", f"{PRICED}solve minimize 2.5 * total;"), "--json")
    assert json.loads(done.stdout)["objectiveTerms"] == {"price of an overload": 2}


def test_domains_are_in_the_model_s_units(pyfz):
    model = write("m.mzn", "var 0..3: x; var 0.0..9.0: pay; constraint pay = 0.25 * x + 1;")
    assert json.loads(pyfz("domains", model, "--json").stdout)["domains"]["pay"] == [[1.0, 1.75]]
    assert "1.0..1.75" in pyfz("domains", model).stdout


def test_compare_keeps_the_decimals(pyfz):
    model = write("m.mzn", f"{PRICED}solve minimize total;")
    pyfz("compare", model, "--solvers", "pyfz", "--csv", "out.csv", "-t", 0)
    [row] = csv.DictReader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["status"], row["objective"], row["bound"]) == ("optimal", "1.5", "1.5")


def test_a_peer_gets_its_own_file(pyfz):
    """Only Gecode's declares `among_seq`."""
    model = """include "gecode.mzn"; array[1..3] of var 0..1: x;
        constraint among_seq(x, {1}, 2, 1, 1); solve maximize sum(x);"""
    pyfz("compare", write("m.mzn", model), "--solvers", "gecode", "--csv", "out.csv", "-t", 0)
    assert ",optimal,2," in Path("out.csv").read_text(encoding="utf-8-sig")


def test_a_mean_brings_no_command_down(pyfz):
    model = write("m.mzn", FAIR)
    assert pyfz("describe", model).returncode == pyfz("explain", model).returncode == 0
    assert pyfz("plot", model, "-o", "p.csv").stdout == "wrote p.csv: unfair 0.5 (optimal)\n"


def test_explain_keeps_the_definitions_that_the_conflict_needs(pyfz):
    model = """var 0..9: x; var 0..9: y; var float: pay; var float: tip;
        constraint tip <= 0.5 * y;
        constraint tip = 0.1 * x;
        constraint pay = 12.5 * x + 0.1 * y;
        constraint pay <= 20.0 + y;
        constraint x >= 3;"""
    report = json.loads(pyfz("explain", write("m.mzn", model), "--json", "-t", 0).stdout)
    assert [each["line"] for each in report["constraints"]] == [4, 5, 6]


@pytest.mark.parametrize("words", [["describe"], ["domains"], ["explain"], ["plot", "-o", "p.csv"]])
def test_a_continuous_variable_is_refused_with_its_line(pyfz, words):
    model = (
        "var 0..9: x;\nvar 0.0..4.0: tonnes;\nconstraint tonnes >= x / 2; solve minimize tonnes;"
    )
    done = pyfz(*words, write("m.mzn", model))
    assert done.returncode == 1
    assert done.stderr.startswith("pyfz: error: m.mzn: line 2: tonnes is continuous")
