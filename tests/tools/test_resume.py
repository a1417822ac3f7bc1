"""The CSV file of a comparison, as spreadsheets and their users leave it."""

from pathlib import Path

import pytest

from pyfz.core.errors import InputError
from pyfz.tools.comparing.resuming import read_records
from pyfz.tools.comparing.trials import Trial
from pyfz.tools.numerals import read_number
from tests.tools.conftest import write

pytestmark = pytest.mark.once

HEADS = "instance,solver,status,objective,bound,time,nodes,note"
OLD = Trial("é.dzn", "pyfz -f", "feasible", 5330, -4508, 1.5, 1234567, history=[(1.5, 5330)])
NEW = Trial("b.dzn", "pyfz", "optimal", -2, -2, 0.25, 7)

# The heads and what is above them, the row of `OLD`, and the row that `NEW` must get.
STYLES = {
    "as written": (
        HEADS,
        "é.dzn,pyfz -f,feasible,5330,-4508,1.50,1234567,",
        "b.dzn,pyfz,optimal,-2,-2,0.25,7,",
    ),
    "semicolons": (
        HEADS.replace(",", ";"),
        "é.dzn;pyfz -f;feasible;5.330;-4.508;1,5;1.234.567;",
        "b.dzn;pyfz;optimal;-2;-2;0,25;7;",
    ),
    "semicolons and points": (
        "sep=;\n" + HEADS.replace(",", ";"),
        "é.dzn;pyfz -f;feasible;5'330;-4'508;1.5;1'234'567;",
        "b.dzn;pyfz;optimal;-2;-2;0.25;7;",
    ),
    "quoted decimal commas": (
        HEADS,
        'é.dzn,pyfz -f,feasible,"5330,00",-4 508,"1,50",1\xa0234\xa0567,',
        'b.dzn,pyfz,optimal,-2,-2,"0,25",7,',
    ),
    "tabs": (
        HEADS.replace(",", "\t"),
        "é.dzn\tpyfz -f\tfeasible\t5,330\t-4,508\t1.5\t1.234567E+06\t",
        "b.dzn\tpyfz\toptimal\t-2\t-2\t0.25\t7\t",
    ),
    "added and moved columns": (
        "My runs,,\n\nZoé's,Solver,instance,time,Time,status,objective,bound,nodes,note,",
        '=A1,pyfz -f,é.dzn,1.5,-1,Feasible,5330,-4508,1234567,"good, so far","two\nlines"',
        ",pyfz,b.dzn,0.25,,optimal,-2,-2,7,,",
    ),
}


def resume(text, *new):
    """The lines of the file after these runs were added."""
    records = read_records(write("out.csv", text))
    records.write([*records.trials(), *new], "out.csv")
    return Path("out.csv").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("style", STYLES)
def test_a_table_is_read_and_extended_in_its_own_style(style, encoding):
    heads, old, new = STYLES[style]
    Path("out.csv").write_text(f"{heads}\n{old}\n", encoding=encoding, newline="\r\n")
    records = read_records("out.csv")
    assert records.trials() == [OLD]
    records.write([*records.trials(), NEW], "out.csv")
    assert Path("out.csv").read_text(encoding=encoding) == f"{heads}\n{old}\n{new}\n"


def test_a_name_beyond_the_code_page_turns_the_table_into_utf8():
    Path("out.csv").write_text("\n".join(STYLES["as written"][:2]), encoding="cp1252")
    records = read_records("out.csv")
    records.write([*records.trials(), Trial("Łódź.dzn", "pyfz")], "out.csv")
    assert [x.instance for x in read_records("out.csv").trials()] == ["é.dzn", "Łódź.dzn"]


def test_a_table_from_a_cluster_opens_whole():
    rows = [f"{HEADS},where", "'=a,pyfz,error,,,0.00,,'-x is unknown,tcp://node:1"]
    assert read_records(write("out.csv", "\n".join(rows))).trials() == [
        Trial("=a", "pyfz", "error", error="-x is unknown", where="tcp://node:1")
    ]
    assert resume("\n".join(rows), NEW) == [*rows, "b.dzn,pyfz,optimal,-2,-2,0.25,7,,"]


def test_missing_columns_come_after_the_users_own():
    spread = Trial("b", "pyfz", where="tcp://node:1")
    assert resume("instance,solver,status,objective\na,pyfz,feasible,3,mine", spread) == [
        "instance,solver,status,objective,,bound,time,nodes,note,where",
        "a,pyfz,feasible,3,mine,,,,,",
        "b,pyfz,unknown,,,,0.00,,,tcp://node:1",
    ]


def test_new_runs_join_their_instance_above_the_users_total():
    rows = [HEADS, "a,old,unknown,,,1.00", ",,,", "b,old,unknown,,,2.00", "Total,,,,,3.00"]
    new = [Trial(name, "new") for name in "cdba"]
    firsts = [line.split(",")[:2] for line in resume("\n".join(rows), *new)[1:]]
    assert list(map("".join, firsts)) == [
        *("aold", "anew", "", "bold", "bnew", "cnew", "dnew", "Total")
    ]


def test_contradictions_come_and_go_beside_the_users_remark():
    stale = "gone says there is no solution, but old found one"
    lines = resume(
        f'{HEADS}\na,old,feasible,3,,1.00,,"check; {stale}"', Trial("a", "new", "unsatisfiable")
    )
    assert lines[1].endswith('"check; new says there is no solution, but old found one"')


@pytest.mark.parametrize(
    ("cell", "marks", "value"),
    [
        ("1,500", ",", 1.5),
        ("1,500", ".", 1500),
        ("0,500", "", 0.5),
        ("1.234,5", ".,", 1234.5),
        ("12,34,567", "", 1234567),
        ("\N{MINUS SIGN}7", "", -7),
        ("5.0", "", 5.0),
        ("1e-05", "", 0.00001),
        (str(2**62 - 1), "", 2**62 - 1),
    ],
)
def test_numbers(cell, marks, value):
    assert repr(read_number(cell, marks)) == repr(value)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,pyfz,feasible,3,,01. Mai,,", "the time '01. Mai' is not a number"),
        ("a,pyfz,feasible,nan,,1.00,,", "the objective 'nan' is not a number"),
        ("a,pyfz,feasible,1e999,,1.00,,", "the objective '1e999' is too large"),
        ('a,pyfz,feasible,"1,500",,1,,', "the objective '1,500' may have a decimal mark"),
        ("a,pyfz,feasible,1.23457E+11,,1.00,,", "the objective .* has lost its last digits"),
        ("a,pyfz,feasible,3,,1,50,12,", "expected 8 cells, not 9"),
        ("a,pyfz,feasible,3", "expected 8 cells, not 4"),
        ("a,pyfz,fine,3,,1.00,,", "the status is none of"),
        (",pyfz,feasible,3,,1.00,,", "the run lacks its instance"),
        ('a,pyfz,feasible,3,,1.00,,"open\nb,pyfz,unknown,,,1.00,,', "a quoted cell is damaged"),
    ],
)
def test_damage_is_named(row, message):
    with pytest.raises(InputError, match=f"^out.csv: line 2: {message}"):
        read_records(write("out.csv", f"{HEADS}\n{row}\n"))


def test_a_column_may_not_come_twice():
    with pytest.raises(InputError, match="line 1: two columns are called time"):
        read_records(write("out.csv", f"{HEADS},time\n"))


@pytest.mark.usefixtures("minizinc_program")
def test_runs_that_are_made_again_keep_the_users_cells(pyfz):
    rows = [
        "owner;instance;solver;status;objective;bound;time;nodes;note",
        "Zoé;a.dzn;pyfz;optimal;5;5;77,5;1;",
        "Max;b.dzn;pyfz;error;;;0;;it broke",
        "Ann;c.dzn;pyfz;;9;9;0,1;1;looks wrong",
        "Bob;b.dzn;absent;error;;;0;;it broke too",
    ]
    Path("out.csv").write_text("\n".join(rows), encoding="utf-8-sig")
    files = [write("m.mzn", "int: n; var 1..n: x; solve maximize x;")]
    files += [write(f"{name}.dzn", f"n = {n};") for name, n in zip("abc", (5, 6, 7), strict=True)]
    done = pyfz("compare", *files, "--solvers", "pyfz,absent", "--csv", "out.csv", "--resume")
    assert done.returncode == 0
    lines = Path("out.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [*lines[:2], lines[4]] == [*rows[:2], rows[4]]
    assert [[*row[:5], row[8]] for row in (line.split(";") for line in lines[2:4])] == [
        ["Max", "b.dzn", "pyfz", "optimal", "6", ""],
        ["Ann", "c.dzn", "pyfz", "optimal", "7", "looks wrong"],
    ]
