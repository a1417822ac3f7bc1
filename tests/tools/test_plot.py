from argparse import Namespace
from pathlib import Path

import pytest

from pyfz.tools.flatten import flatten
from pyfz.tools.plans.finding import find_resources
from pyfz.tools.plans.picture import draw
from pyfz.tools.plans.plan import Bar, Period, Resource
from pyfz.tools.solving import search
from tests.tools.conftest import EXAMPLES, write

pytestmark = pytest.mark.once


def resources_of(name, text):
    arguments = Namespace(model=write(name, text), data=[], define=[], include=[], verbose=False)
    run, _ = search(flatten(arguments, thorough=True), arguments)
    return {resource.name: resource for resource in find_resources(run)}


@pytest.mark.usefixtures("minizinc_program")
def test_resources_and_tasks_have_the_model_s_names():
    found = resources_of(
        "m.mzn",
        """
        include "globals.mzn";
        enum Job = {Dig, Pour, Roof};
        array[Job] of int: d = [2, 3, 1]; array[Job] of int: r = [1, 2, 1];
        array[Job] of var 0..9: s; array[Job] of var opt 0..9: maybe;
        array[0..1, 1..3] of var 0..9: op;
        constraint s[Dig] = 0 /\\ absent(maybe[Pour]);
        constraint occurs(maybe[Dig]) /\\ occurs(maybe[Roof]);
        constraint cumulative(s, d, r, 2) :: "crew";
        constraint cumulative(maybe, d, r, 2) :: "crane";
        constraint forall(m in 1..2)(disjunctive([op[j, m] | j in 0..1], [2, 3]));
        constraint cumulative([op[j, 3] | j in 0..1], [1, 1], [1, 1], 1) :: "gate";
        solve :: int_search(s, input_order, indomain_min) satisfy;
        """,
    )
    names = {title: [bar.name for bar in resource.bars] for title, resource in found.items()}
    assert names == {
        "crew": ["Dig", "Pour", "Roof"],
        "crane": ["Dig", "Roof"],
        "disjunctive, m = 1": ["op[0,1]", "op[1,1]"],
        "disjunctive, m = 2": ["op[0,2]", "op[1,2]"],
        "gate": ["op[0,3]", "op[1,3]"],
    }
    assert found["crane"].notes() == ["1 absent: Pour"]
    assert not list(Path().glob("*.paths"))
    assert found["crew"].profile() == ([0, 1, 2, 5], [2, 1, 2, 0])


def test_a_constant_start_is_named_only_if_that_is_certain():
    found = resources_of(
        "m.fzn",
        """
        var 0..9: x; array [1..4] of var int: s :: output_array([1..4]) = [0, 0, 4, x];
        constraint fzn_disjunctive([0, 4, x], [1, 1, 1]);
        constraint fzn_disjunctive([0, 0, x], [0, 1, 1]);
        solve satisfy;
        """,
    )
    assert [bar.name for bar in found["disjunctive 1"].bars] == ["task 1", "s[3]", "s[4]"]
    assert [bar.name for bar in found["disjunctive 2"].bars] == ["s[1]", "s[2]", "s[4]"]


def test_soft_resources_have_periods_and_costs():
    found = resources_of(
        "m.fzn",
        """
        var 0..9: a; var 0..9: b; var 0..9: total; var 0..9: area;
        constraint fzn_soft_cumulative([0,1],[3,2],[2,2],[true,true],5,[0,2,4],[3,2],[a,b],total,
                                       "max","sum") :: mzn_expression_name("long");
        constraint fzn_soft_cumulative_area([0,1],[3,2],[2,2],[true,true],3,area);
        solve satisfy;
        """,
    )
    assert found["long"].periods == [Period(0, 2, 3, 1, 1), Period(2, 4, 2, 2, 2)]
    assert found["long"].cost == "cost 3, the sum of the periods' peak overloads"
    assert found["soft_cumulative"][2:5] == (None, [Period(0, 3, 3, 2, 2)], "overload area 2")


@pytest.mark.usefixtures("minizinc_program")
def test_a_machine_written_as_pairs_is_found():
    model = """array[1..3] of var 0..9: s;
        constraint forall(i, j in 1..3 where i < j)(s[i] + i <= s[j] \\/ s[j] + j <= s[i]);"""
    [machine] = resources_of("m.mzn", model).values()
    lengths = {bar.name: bar.end - bar.start for bar in machine.bars}
    assert machine.is_machine() and lengths == {"s[1]": 1, "s[2]": 2, "s[3]": 3}


def test_a_far_off_capacity_is_a_note():
    crew = Resource("crew", [Bar("a", "a", 0, 3, 4)], 900, [], "")
    assert draw([crew], "title").axes[1].get_ylim()[1] < 10
    assert crew.notes() == ["capacity 900, above the chart"]


def test_a_thousand_tasks_share_rows_and_overloads_are_drawn():
    bars = [Bar(f"s[{k}]", f"s[{k}]", k, k + 3, 1) for k in range(1000)]
    periods = [Period(0, 500, 3, 0, 0), Period(500, 1002, 2, 1, 1)]
    gantt, profile = draw([Resource("crew", bars, 4, periods, "cost 1")], "title").axes
    boxes = [path.vertices for path in gantt.collections[0].get_paths()]
    assert len(boxes) == 1000
    assert len({box[0][1] for box in boxes}) == 3
    assert [text.get_text() for text in profile.texts] == ["cost of each period", "0", "1"]
    overload = profile.collections[1].get_paths()[0]
    assert [overload.contains_point((x, 2.5)) for x in (250, 750)] == [False, True]


@pytest.mark.usefixtures("minizinc_program")
def test_the_readme_s_picture(pyfz):
    done = pyfz("plot", EXAMPLES / "overtime.mzn", "-o", "à voir.svg", "-t", 0)
    assert done.stdout == "wrote à voir.svg: overtime 7 (optimal)\n"
    picture = Path("à voir.svg").read_text(encoding="utf-8")
    assert ">Plumbing<" in picture
    assert "overload area 7" in picture


@pytest.mark.parametrize(("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_a_job_shop_file_is_drawn(pyfz, suffix, magic):
    assert pyfz("plot", write("$a^$", "2 2\n0 3 1 4\n1 5 0 6"), "-o", f"x.{suffix}").returncode == 0
    assert Path(f"x.{suffix}").read_bytes().startswith(magic)


@pytest.mark.parametrize(
    ("domain", "output", "message"),
    [
        ("1..3", "x.png", "no cumulative, disjunctive or soft_cumulative"),
        ("1..0", "x.png", "there is no solution"),
        ("1..3", "x.bmp", "must end in .html, .csv, .png, .svg, .pdf"),
        ("1..3", "nowhere/x.png", "there is no folder nowhere"),
    ],
)
def test_what_cannot_be_drawn_gets_a_message(pyfz, domain, output, message):
    done = pyfz("plot", write("m.fzn", f"var {domain}: x; solve satisfy;"), "-o", output)
    assert done.returncode == 1
    assert message in done.stderr
