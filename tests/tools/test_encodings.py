"""Models and data as Windows saves them."""

import json
from pathlib import Path

import pytest

from pyfz.flatzinc.source import read_source
from tests.tools.conftest import write

pytestmark = pytest.mark.once

TEXT = "% Zoé\u2019s œuvre, 5 €\nn = 3;\n"

MODEL = """% Zoé's plan
include "parts/règle.mzn";
include "library.mzn";
enum Job;
array[Job] of var 0..last: start;
constraint disjunctive([start[j] | j in Job], [2, 2]) :: "Küche";
solve minimize start['Café'];
"""

RULE = """include "disjunctive.mzn";
constraint start['Café'] * start['Œuf'] >= least;
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_decoding(encoding, newline):
    Path("a.dzn").write_text(TEXT, encoding=encoding, newline=newline)
    assert read_source("a.dzn") == (TEXT, encoding, encoding == "utf-8" and newline != "\r")


def test_files_that_were_joined():
    Path("a.dzn").write_bytes(2 * TEXT.encode("utf-8-sig") + TEXT.encode("cp1252") + b"\x1a")
    assert read_source("a.dzn").text == 3 * TEXT


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("„Fuß“ «\xa0café\xa0»".encode("cp1252"), "„Fuß“ «\xa0café\xa0»"),
        ("Łódź, Zoé % ".encode() + "déjà".encode("cp1252"), "Łódź, Zoé % déjà"),
        ("Zoé % ".encode() + "déjà".encode("cp1252"), "Zoé % déjà"),
    ],
)
def test_utf8_and_windows_1252_are_told_apart_within_a_line(data, text):
    Path("a.dzn").write_bytes(data)
    assert read_source("a.dzn").text == text


def test_letters_that_json_has_escaped_are_spelled_out():
    names = ["Café 𝄞", 'a "b"\n', "\\u00e9"]
    source = read_source(write("a.json", json.dumps(names)))
    assert (source.text, source.is_plain) == (json.dumps(names, ensure_ascii=False), False)


def test_a_name_need_not_fit_an_ascii_terminal(start, monkeypatch, minizinc_program):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii:surrogateescape")  # as in the C locale
    process = start("domains", write("m.mzn", "enum E = {'Café'}; array[E] of var 1..2: x;"))
    assert "x[Caf?]" in process.communicate()[0]


def test_endings_in_capitals(pyfz):
    assert pyfz("domains", write("M.FZN", "var 1..2: x; solve satisfy;")).returncode == 0
    done = pyfz("domains", write("M.MZN", "var 1..2: x;"))
    assert done.returncode == 1 and "M.MZN: MiniZinc needs the name to end in .mzn" in done.stderr


@pytest.fixture
def files(minizinc_program):
    """A model whose every file is saved in another way."""
    Path("parts").mkdir()
    Path("lib").mkdir()
    Path("m.mzn").write_text(MODEL, encoding="utf-8-sig", newline="\r")
    Path("parts/règle.mzn").write_text(RULE, encoding="utf-16")
    Path("lib/library.mzn").write_text("int: last; int: least;", encoding="utf-16-le")
    Path("lib/._library.mzn").write_bytes(bytes(range(256)))  # as macOS leaves on other disks
    Path("d.dzn").write_text("Job = {'Café', 'Œuf'}; last = 3;", encoding="cp1252")
    return "m.mzn", "d.dzn", "-I", "lib"


def test_plot_keeps_the_names(pyfz, files):
    done = pyfz("plot", *files, "-D", "least=1", "-o", "plan.csv", "-t", 0)
    assert Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()[1:] == [
        "Café,1,3,2,Küche,",
        "Œuf,3,5,2,Küche,",
    ]
    assert done.stderr.count("d.dzn is not UTF-8, so it is read as Windows-1252") == 1


def test_domains_reads_json(pyfz, files):
    Path("d.json").write_text('{"least": 7}', encoding="utf-16")
    done = pyfz("domains", *files, "d.json", "--json")
    assert json.loads(done.stdout) == {"status": "failed"}
    Path("d.json").write_text('{"least": 1}', encoding="utf-8-sig")
    assert "start[Œuf]" in pyfz("domains", *files, "d.json").stdout


def test_describe_and_explain_name_the_users_own_file(pyfz, files):
    report = json.loads(pyfz("describe", *files, "-D", "least=2", "--json").stdout)
    assert {(x["file"], x["line"]) for x in report["leftOver"]} == {("parts/règle.mzn", 2)}
    conflict = json.loads(pyfz("explain", *files, "-D", "least=10", "--json", "-t", 0).stdout)
    assert [(x["file"], x["line"]) for x in conflict["constraints"]] == [("parts/règle.mzn", 2)]
    assert "'Œuf'" in conflict["constraints"][0]["text"]


def test_compare_resumes_a_maximisation(pyfz, minizinc_program):
    Path("m.mzn").write_text("var 1..4: x; solve maximize x;", encoding="utf-16")
    write("out.csv", "instance,solver,status,objective,bound\nm.mzn,old,feasible,2,9\n")
    done = pyfz("compare", "m.mzn", "--solvers", "pyfz", "--csv", "out.csv", "--resume", "-t", 0)
    assert done.returncode == 0
    assert "m.mzn,pyfz,optimal,4,4" in Path("out.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["describe", "explain", "compare --solvers pyfz"])
def test_a_mistake_is_placed_in_the_users_own_file(pyfz, files, folder, command):
    Path("parts/règle.mzn").write_text(f"{RULE}constraint oops;", encoding="utf-16")
    done = pyfz(*command.split(), *files, "-D", "least=1")
    words = (done.stdout + done.stderr).replace(str(folder), "HERE").split()
    assert done.returncode == 1 and "Warning:" not in words
    assert any(word.startswith("HERE/parts/règle.mzn:3") for word in words)


def test_a_binary_instance_fails_only_its_own_run(pyfz, minizinc_program):
    Path("a.dzn").write_bytes(bytes(range(256)))
    files = write("m.mzn", "int: n; var 1..n: x; solve maximize x;"), write("b.dzn", "n = 2;")
    done = pyfz("compare", *files, "a.dzn", "--solvers", "pyfz", "-t", 0)
    assert done.returncode == 1 and "optimal" in done.stdout
    assert "a.dzn: the file is binary" in done.stdout
