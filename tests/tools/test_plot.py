"""What a plan holds, on small models in many wordings."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

from pyfz.tools.names import fields_of
from pyfz.tools.plans.charts import OVERLOAD, Charts
from pyfz.tools.plans.dates import Calendar
from pyfz.tools.plans.picture import draw
from pyfz.tools.plans.plan import Bar, Period, Resource, Schedule, Task
from pyfz.tools.plans.table import costliest_periods
from tests.tools.conftest import EXAMPLES, planned, write

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

NO_DATES = Calendar(None, "day")


def spans(plan):
    assert len({task.name for task in plan.tasks}) == len(plan.tasks)
    return {task.name: (task.start, task.end) for task in plan.tasks}


def lengths(plan):
    return {name: end - start for name, (start, end) in spans(plan).items()}


def rows(plan):
    return {each.title: [bar.task for bar in each.bars] for each in plan.resources}


def legend(plan):
    return {each.name for chart in Charts(plan, NO_DATES, 30).all for each in chart.series}


def test_resources_and_tasks_have_the_model_s_names():
    plan = planned("""
        include "globals.mzn"; enum Job = {Dig, Pour, Roof}; set of int: Press = 1..2;
        array[Job] of int: d = [2, 3, 1]; array[Job] of int: r = [1, 2, 1];
        array[Job] of var 0..9: s; array[0..1, 1..3] of var 0..9: op; var 0..9: service;
        constraint s[Dig] = 0 /\\ cumulative(s, d, r, 2) :: "crew";
        constraint forall(m in Press)(disjunctive([op[j, m] | j in 0..1], [2, 3]));
        constraint cumulative([op[j, 3] | j in 0..1], [1, 1], [1, 1], 1) :: "gate";
        constraint disjunctive([s[Dig], s[Pour], service], [2, 3, 1]) :: "saw";
        solve :: int_search(s ++ array1d(op), input_order, indomain_min) satisfy;""")
    assert rows(plan) == {
        "crew": ["Dig", "Roof", "Pour"],
        "Press 1": ["op[0,1]", "op[1,1]"],
        "Press 2": ["op[0,2]", "op[1,2]"],
        "gate": ["op[0,3]", "op[1,3]"],
        "saw": ["Dig", "Pour", "service"],
    }
    assert len(spans(plan)) == 10 and plan.resources[1].heading == "disjunctive, m = 1"
    assert plan.resources[0].profile() == ([0, 1, 2, 5], [2, 1, 2, 0])
    assert not list(Path().glob("*.paths"))


@pytest.mark.parametrize(
    ("declared", "names"),
    [
        ("enum Job = anon_enum(2);", ["Job 1", "Job 2"]),
        ("enum Job = {'a, b', 'c d'};", ["a, b", "c d"]),
        ('set of int: Job = 4..5; array[Job] of string: n = array1d(Job, ["x", "y"]);', ["x", "y"]),
        ("set of int: Job = 4..5;", ["s[4]", "s[5]"]),
    ],
)
def test_a_task_is_called_by_its_index(declared, names):
    model = 'include "disjunctive.mzn"; array[Job] of var 0..9: s;'
    plan = planned(f"{declared} {model} constraint disjunctive(s, array1d(Job, [1, 2]));")
    assert lengths(plan) == dict(zip(names, [1, 2], strict=True))


def test_a_constant_start_is_told_by_its_duration_and_never_guessed():
    plan = planned("""include "disjunctive.mzn";
        array[1..7] of int: d = [1, 2, 3, 4, 3, 5, 6]; array[1..7] of var 0..30: s;
        constraint s[1] = 0 /\\ s[2] = 0 /\\ s[3] = 9 /\\ s[5] = 9;
        constraint disjunctive([s[k] | k in {2, 3, 4}], [d[k] | k in {2, 3, 4}]) :: "a";
        constraint disjunctive([s[k] | k in {1, 5, 6, 7}], [d[k] | k in {1, 5, 6, 7}]) :: "b";""")
    assert (rows(plan)["a"][0], rows(plan)["b"][0]) == ("s[2]", "s[1]")
    assert len(plan.tasks) == 7 and lengths(plan)["s[3] or s[5] 1"] == 3


def test_a_task_that_takes_nothing_and_a_capacity_that_is_never_reached_are_drawn():
    plan = planned("""include "cumulative.mzn"; enum Task = {Pour, Cure, Build};
        array[Task] of int: d = [2, 5, 3]; array[Task] of int: crew = [3, 0, 3];
        array[Task] of var 0..10: s;
        constraint s[Pour] + 2 <= s[Cure] /\\ s[Cure] + 5 <= s[Build];
        constraint cumulative(s, d, crew, 90);
        solve minimize s[Build];""")
    assert spans(plan) == {"Pour": (0, 2), "Cure": (2, 7), "Build": (7, 10)}
    charts = Charts(plan, NO_DATES, 30)
    assert charts.all[0].rows == ["Pour", "Cure", "Build"] and charts.all[1].top < 10
    assert charts.notes == ["resource: the load may never pass 90, which is off the chart"]


def test_a_task_on_no_machine_is_drawn_beside_those_that_are():
    plan = planned("""array[1..4] of var 0..20: s;
        constraint s[1] >= 5 /\\ s[1] + 7 <= s[2];
        constraint forall(i, j in 2..4 where i < j)(s[i] + i <= s[j] \\/ s[j] + j <= s[i]);""")
    assert lengths(plan) == {"s[1]": 7, "s[2]": 2, "s[3]": 3, "s[4]": 4}
    assert sorted(rows(plan)["machine"]) == ["s[2]", "s[3]", "s[4]"]


def test_an_absent_task_is_listed():
    plan = planned("""include "cumulative_opt.mzn"; enum Job = {Dig, Pour, Roof};
        array[Job] of var opt 0..9: s; constraint absent(s[Pour]) /\\ s[Dig] = 0 /\\ s[Roof] = 2;
        constraint cumulative(s, array1d(Job, [2, 3, 1]), array1d(Job, [1, 2, 1]), 2);""")
    assert spans(plan) == {"Dig": (0, 2), "Roof": (2, 3), "Pour": (None, None)}
    assert Charts(plan, NO_DATES, 30).notes == ["1 absent: Pour"] and plan.values["s"][1] is None


@pytest.mark.parametrize(
    ("choice", "same", "length"),
    [
        ("array[Op] of var Machine: on;", "on[a] = on[b]", "3"),
        (
            "array[Op, Machine] of var bool: at; constraint forall(a in Op)(sum(at[a, ..]) = 1);"
            "array[Op] of var int: on = [sum(m in Machine)(m * at[a, m]) | a in Op];",
            "at[a, m] /\\ at[b, m]",
            "[2, 4, 3][m]",
        ),
    ],
)
def test_machines_that_tasks_choose_are_drawn_once(choice, same, length):
    plan = planned(f"""enum Machine = {{Saw, Mill, Bench}}; set of int: Op = 1..6;
        array[Op] of var 0..30: s; {choice}
        constraint forall(a in 1..3)(on[a] != Bench /\\ on[a + 3] != Saw /\\ s[a] + 4 <= s[a + 3]);
        constraint forall(a, b in Op, m in Machine where a < b /\\ b != a + 3)(
          {same} -> s[a] + {length} <= s[b] \\/ s[b] + {length} <= s[a]);
        solve minimize max(s);""")
    machines = {task: title for title, own in rows(plan).items() for task in own}
    wanted = [
        ["Saw", "Mill", "Bench"][x - 1] if isinstance(x, int) else x for x in plan.values["on"]
    ]
    assert list(rows(plan)) == ["Saw", "Mill", "Bench"] and sum(map(len, rows(plan).values())) == 6
    assert [machines[f"s[{k}]"] for k in range(1, 7)] == wanted


def test_tasks_by_position_are_found_from_their_precedences():
    plan = planned("""include "all_different.mzn";
        array[1..3, 1..2] of int: d = [| 3, 2 | 1, 4 | 2, 3 |];
        array[1..3] of var 1..3: job; array[1..3, 1..2] of var 0..20: s;
        constraint all_different(job) /\\ forall(p in 1..3)(s[p,1] + d[job[p],1] <= s[p,2]);
        constraint forall(p in 1..2, m in 1..2)(s[p,m] + d[job[p],m] <= s[p+1,m]);
        solve minimize s[3,2] + d[job[3],2];""")
    d = [[3, 2], [1, 4], [2, 3]]
    jobs = enumerate(plan.values["job"], 1)
    assert lengths(plan) == {f"s[{p},{m}]": d[j - 1][m - 1] for p, j in jobs for m in (1, 2)}


def test_a_task_whose_start_is_fixed_stays_on_its_route():
    plan = planned("""include "circuit.mzn"; include "cumulative.mzn"; array[1..4] of var 0..30: s;
        array[1..5] of var 1..5: next; array[1..5] of var 0..60: begin = s ++ [60];
        constraint circuit(next) /\\ cumulative(s, [3, 3, 3, 3], [1, 1, 1, 1], 2) /\\ s[3] = 4;
        constraint forall(j in 1..4)(s[j] + 4 <= begin[next[j]]);
        solve minimize sum(j in 1..4)(j * s[j]);""")
    assert list(rows(plan).values())[1:] == [["s[4]", "s[3]", "s[2]", "s[1]"]]


def test_an_array_of_optional_copies_adds_no_tasks():
    plan = planned("""include "cumulative_opt.mzn"; array[1..3] of var 0..9: s;
        array[1..3] of var bool: away; array[1..3] of var opt 0..9: own;
        constraint forall(j in 1..3)(own[j] = if away[j] then <> else s[j] endif);
        constraint cumulative(own, [2, 3, 4], [1, 2, 2], 2);
        constraint s[2] + 3 <= s[3] /\\ s[1] + 2 <= s[3];
        solve minimize 2 * s[3] + sum(j in 1..3)([9, 1, 9][j] * away[j]) + s[1];""")
    assert spans(plan) == {"s[1]": (0, 2), "s[2]": (0, 3), "s[3]": (3, 7)}
    assert rows(plan) == {"resource": ["s[1]", "s[3]"]}


@pytest.mark.parametrize(
    "model",
    [
        """array[1..6] of var 1..3: bin;
        constraint forall(b in 1..3)(sum(j in 1..6)(j * (bin[j] = b)) <= 7);""",
        """array[1..3, 1..3] of var 1..40: end; array[1..3, 1..3] of int: d = [|1,2,3|4,5,6|9,8,7|];
        constraint forall(i in 2..3, j in 1..3)(end[i - 1, j] + d[i, j] <= end[i, j]);
        constraint forall(i in 1..3, j in 2..3)(end[i, j - 1] + d[i, j] <= end[i, j]);""",
    ],
)
def test_what_is_no_start_is_shown_as_a_table(model):
    plan = planned(model)
    assert (len(plan.tasks), len(plan.stocks), len(plan.tables)) == (0, 0, 1)


def test_a_tour_gives_the_machines_their_sequences_and_setups():
    plan = planned("""include "circuit.mzn"; include "cumulative.mzn"; set of int: Job = 1..4;
        array[Job] of int: d = [3, 4, 5, 6]; array[Job] of int: due = [20, 9, 8, 7];
        array[1..6] of var 1..6: next; array[Job] of var 0..30: s;
        array[1..6] of var 0..60: begin = s ++ [60, 60];
        array[1..6] of int: setup = [1, 2, 1, 2, 0, 0];
        constraint circuit(next) /\\ cumulative(s, d, [1, 1, 1, 1], 2) :: "both";
        constraint forall(j in Job)(s[j] + d[j] + setup[next[j]] <= begin[next[j]]);
        solve minimize sum(j in Job)(max(0, s[j] + d[j] - due[j]));""")
    machines = [each.bars for each in plan.resources if each.is_machine()]
    assert sorted(bar.task for own in machines for bar in own) == ["s[1]", "s[2]", "s[3]", "s[4]"]
    for bars in machines:
        jobs = [int(bar.task[2]) for bar in bars]
        assert [plan.values["next"][j - 1] for j in jobs[:-1]] == jobs[1:]
        assert [bar.setup for bar in bars] == [0, *(2 - j % 2 for j in jobs[1:])]
    assert {x.name: x.due for x in plan.tasks} == {"s[1]": 20, "s[2]": 9, "s[3]": 8, "s[4]": 7}
    assert (
        sum(x.lateness() for x in plan.tasks)
        == sum(x.cost() for x in plan.tasks)
        == plan.objective
        > 0
    )
    assert {"setup", "late", "due date"} <= legend(plan)


def test_the_setups_of_the_global_are_drawn():
    plan = planned((EXAMPLES / "paint_booths.mzn").read_text())
    colour, cleaning = [3, 1, 2, 1, 3, 2], [[0, 1, 1], [3, 0, 1], [4, 2, 0]]
    for booth, machine in enumerate(plan.resources, 1):
        parts = [int(bar.task[-2]) - 1 for bar in machine.bars]
        assert sorted(parts) == [k for k, x in enumerate(plan.values["booth"]) if x == booth]
        times = [cleaning[colour[a] - 1][colour[b] - 1] for a, b in pairwise(parts)]
        assert [bar.setup for bar in machine.bars] == [0, *times]
    assert len(plan.resources) == 2 and len(plan.tasks) == 6


@pytest.mark.parametrize(
    "end", ["working_end(s[j], 3, working)", "s[j] + [3, 3, 3, 5, 5, 0, 0, 3, 3, 3][s[j] + 1]"]
)
def test_days_off(end):
    plan = planned(f"""include "disjunctive.mzn"; include "working_end.mzn";
        array[0..11] of bool: working = array1d(0..11, [t mod 7 < 5 | t in 0..11]);
        array[1..2] of var {{0, 1, 2, 3, 4, 7, 8, 9}}: s; array[1..2] of var 3..5: d;
        constraint forall(j in 1..2)(s[j] + d[j] = {end}) /\\ disjunctive(s, d);
        solve minimize 2 * s[1] + s[2];""")
    assert (spans(plan), plan.days_off) == ({"s[1]": (0, 3), "s[2]": (3, 8)}, [(5, 7)])


@pytest.mark.parametrize(
    "stock",
    [
        "reservoir_level([s[1] + 4, s[2] + 2, s[3], s[4]], [6, 2, -5, -4], 3, 0, 8)",
        "forall(j in 3..4)(level(s[j]) >= 0) /\\ level(s[1] + 4) <= 8 /\\ level(s[2] + 2) <= 8",
    ],
)
def test_a_stock_has_the_model_s_levels(stock):
    plan = planned(f"""include "disjunctive.mzn"; include "reservoir_level.mzn";
        array[1..4] of var 0..20: s; constraint disjunctive(s, [4, 2, 1, 1]) /\\ {stock};
        function var int: level(var int: t) =
          3 + 6 * (s[1] + 4 <= t) + 2 * (s[2] + 2 <= t) - 5 * (s[3] <= t) - 4 * (s[4] <= t);""")
    a, b, c, d = plan.values["s"]
    events = [(a + 4, 6), (b + 2, 2), (c, -5), (d, -4)]
    levels = {now: 3 + sum(x for date, x in events if date <= now) for now, _ in sorted(events)}
    assert [each[1:] for each in plan.stocks] == [(3, list(levels.items()), 0, 8)]


def test_soft_resources_have_periods_and_costs():
    text = """var 0..9: a; var 0..9: b; var 0..9: total; var 0..9: area;
        constraint fzn_soft_cumulative([0,1],[3,2],[2,2],[true,true],5,[0,2,4],[3,2],[a,b],total,
                                       "max","sum") :: mzn_expression_name("long");
        constraint fzn_soft_cumulative_area([0,1],[3,2],[2,2],[true,true],3,area);
        solve satisfy;"""
    long, short = planned(Path(write("m.fzn", text))).resources
    assert long.periods == [Period(0, 2, 3, 1, 1, 1), Period(2, 4, 2, 2, 2, 1)]
    assert long.summary == "cost 3, the sum of the periods' peak overloads"
    assert (short.capacity, short.periods) == (None, [Period(0, 3, 3, 2, 2, 1)])


def test_an_overload_s_cost_is_shared_by_period_and_by_use():
    plan = planned("""include "soft_cumulative.mzn"; array[1..3] of var 0..2: s; var 0..99: cost;
        constraint soft_cumulative(s, [3, 2, 2], [1, 3, 2], [0, 1, 2, 3, 4], [3, 3, 3, 3],
                                   [9, 4, 6, 9], cost, "sum");
        constraint s[2] < s[3]; solve minimize 2 * cost;""")
    assert (plan.objective, plan.values["s"]) == (8, [1, 0, 2])
    assert costliest_periods(plan, NO_DATES).rows == [["resource", "1", "2", 8]]
    assert {x.name: x.cost() for x in plan.tasks} == {"s[1]": 2, "s[2]": 6, "s[3]": 0}


def test_a_load_that_is_written_as_sums_has_a_limit_even_where_overload_is_certain():
    plan = planned("""array[1..5] of var 0..8: s; set of int: Time = 0..9;
        array[1..5] of int: d = [4, 4, 2, 3, 2]; array[1..5] of int: r = [2, 3, 2, 1, 2];
        array[Time] of int: limit = array1d(Time, [3, 3, 3, 3, 3, 1, 1, 3, 3, 3]);
        constraint s[1] + 4 <= s[4] /\\ s[2] + 4 <= s[4] /\\ forall(j in 1..5)(s[j] + d[j] <= 10);
        constraint s[4] <= 6 /\\ s[3] != s[5];
        solve minimize sum(t in Time)(
          5 * max(0, sum(j in 1..5)(r[j] * (s[j] <= t /\\ t < s[j] + d[j])) - limit[t]));""")
    [load], [cost] = plan.resources, plan.costs
    by_date = {f"Time {x.start}": x.cost for x in load.periods if x.cost}
    assert by_date == {date: x for date, x in cost.parts if x} and "Time 3" in by_date


@pytest.mark.parametrize(
    ("limits", "prices", "red"),
    [([0, 0], [1, 2], []), ([3, 0], [1, 2], [2]), ([1, 1], [1, 0], [0]), ([1, 3], [0, 0], [0])],
)
def test_red_is_only_for_a_real_limit(limits, prices, red):
    periods = [Period(2 * k, 2 * k + 2, limits[k], price=prices[k]) for k in (0, 1)]
    crew = Resource("crew", "", [Bar("a", 0, 4, 2)], None, periods, True)
    plan = Schedule("", "", "feasible", tasks=[Task("a", 0, 4)], resources=[crew])
    series = {each.name: each for each in Charts(plan, NO_DATES, 30).all[1].series}
    load = series["load"]
    assert [date for date, x in zip(load.dates[:-1], load.values, strict=False) if x < 2] == red
    assert any(each.colour == OVERLOAD for each in series.values()) == bool(red)


def test_capacity_that_is_bought_by_shift_is_the_limit():
    recipes = (EXAMPLES.parent / "docs" / "recipes.md").read_text(encoding="utf-8")
    plan = planned(recipes.split("## Shifts")[1].split("```")[1].removeprefix("minizinc"))
    early, middle, late = plan.values["people"]
    limits = [each.limit for each in plan.resources[0].periods]
    assert limits == [early, early + middle, middle + late, late]
    assert "above the limit" not in legend(plan)


def test_a_thousand_tasks_share_rows_and_overloads_are_drawn():
    bars = [Bar(f"s[{k}]", k, k + 3, 1) for k in range(1000)]
    crew = Resource("crew", "", bars, 4, [Period(0, 500, 3), Period(500, 1002, 2)], True)
    plan = Schedule("", "", "feasible", tasks=[Task(*x[:3]) for x in bars], resources=[crew])
    gantt, profile = draw(plan, NO_DATES).axes
    boxes = [path.vertices for path in gantt.collections[0].get_paths()]
    assert (len(boxes), len({box[0][1] for box in boxes})) == (1000, 3)
    within = profile.collections[1].get_paths()[0]
    assert [within.contains_point((x, 2.5)) for x in (250, 750)] == [True, False]


def test_the_readme_s_picture(pyfz):
    done = pyfz("plot", EXAMPLES / "overtime.mzn", "-o", "à voir.svg", "-t", 0)
    assert done.stdout == "wrote à voir.svg: overtime 7 (optimal)\n"
    picture = Path("à voir.svg").read_text(encoding="utf-8")
    assert all(x in picture for x in (">Plumbing<", "overload area 7", ">above the limit<"))


@pytest.mark.parametrize(("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_a_job_shop_file_is_drawn(pyfz, suffix, magic):
    assert pyfz("plot", write("$a^$", "2 2\n0 3 1 4\n1 5 0 6"), "-o", f"x.{suffix}").returncode == 0
    assert Path(f"x.{suffix}").read_bytes().startswith(magic)


def test_a_roster_is_a_grid(pyfz):
    model = """enum Shift = {Day, Off}; enum Nurse = {A, B};
        array[Nurse, 1..3] of var Shift: roster;
        var set of Nurse: senior; constraint senior = {B};
        constraint forall(p in Nurse, d in 1..3)(roster[p, d] = Day <-> (p in senior <-> d = 2));"""
    for suffix in ("csv", "svg", "json"):
        assert pyfz("plot", write("m.mzn", model), "-o", f"p.{suffix}").returncode == 0
    lines = Path("p.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines == ["roster,1,2,3", "A,Day,Off,Day", "B,Off,Day,Off", "", "name,value", "senior,B"]
    assert Path("p.svg").read_text(encoding="utf-8").count(">Off<") == 3
    assert json.loads(Path("p.json").read_text())["values"]["senior"] == ["B"]


@pytest.mark.parametrize(
    ("domain", "output", "message"),
    [
        ("1..3", "x.png", "no cumulative, disjunctive or soft_cumulative"),
        ("1..0", "x.png", "there is no solution"),
        ("1..3", "x.bmp", "must end in .html, .csv, .png, .svg, .pdf, .json"),
        ("1..3", "nowhere/x.png", "there is no folder nowhere"),
    ],
)
def test_what_cannot_be_drawn_gets_a_message(pyfz, domain, output, message):
    done = pyfz("plot", write("m.fzn", f"var {domain}: x; solve satisfy;"), "-o", output)
    assert done.returncode == 1
    assert message in done.stderr


def test_the_fields_of_records_are_named():
    """As MiniZinc lists them from 2.7 on."""
    fields = {
        "start": {"type": "int"},
        "pair": {"type": "tuple", "field_types": [{"type": "bool"}]},
    }
    start, first = fields_of({"job": {"type": "record", "dim": 1, "field_types": fields}})
    assert (start.name, first.name, start.sets) == ("job.start", "job.pair.1", ["index_set('job')"])
    assert start.items == "[(pyfz_x).start | pyfz_x in array1d('job')]"
