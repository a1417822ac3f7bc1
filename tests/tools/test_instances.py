import random
from pathlib import Path

import psplib
import pytest

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.flatzinc.model import read_model
from pyfz.tools.formats import READERS, read_instance
from pyfz.tools.formats.instance import Mode, Task
from pyfz.tools.formats.layouts import likely_formats
from pyfz.tools.formats.model import to_flatzinc
from tests.tools.conftest import SAMPLES, write

pytestmark = pytest.mark.once


def sample(form):
    return SAMPLES[form].read_text()


def reader(form):
    return READERS.get(form, READERS["psplib"])


@pytest.mark.parametrize(
    ("form", "theirs"),
    [
        ("psplib", "psplib"),
        ("modes", "psplib"),
        ("patterson", "patterson"),
        ("rcpsp-max", "rcpsp_max"),
    ],
)
def test_projects_are_read_as_the_psplib_package_reads_them(form, theirs):
    ours, theirs = read_instance(str(SAMPLES[form])), psplib.parse(SAMPLES[form], theirs)
    assert [*ours.capacities, *ours.budgets] == [each.capacity for each in theirs.resources]
    for task, activity in zip(ours.tasks, theirs.activities, strict=True):
        modes = [(x.duration, [*x.uses.values(), *x.spends]) for x in task.modes]
        assert modes == [(x.duration, x.demands) for x in activity.modes]
        assert task.successors + [k for k, _ in task.lags] == activity.successors
        assert [lag for _, lag in task.lags] == (activity.delays or [])


@pytest.mark.parametrize(
    ("form", "text"),
    [
        ("jobshop", "2 2\n0 3 1 4\n1 5 0 6"),
        ("jobshop", "2 2\n1 3 2 4\n2 5 1 6"),
        ("taillard", "2 2\n3 4\n5 6\n1 2\n2 1"),
        ("flexible", "2 2\n2 1 1 3 1 2 4\n2 1 2 5 1 1 6"),
        ("flexible", "2 2 1\n2 1 0 3 1 1 4\n2 1 1 5 1 0 6"),
        ("flexible", "2\t2\t1,00\n2 1 1 3 1 2 4\n2 1 2 5 1 1 6"),
        ("assembly", "4 2 2\n0 1\n2 3\n1 0 3\n1 1 4\n1 1 5\n1 0 6"),
    ],
)
def test_one_shop_in_each_layout(form, text, capsys):
    shop = read_instance(write("shop.txt", text))
    assert shop == READERS[form](text)
    assert capsys.readouterr().err == ""
    assert shop.labels == [(1, 1), (1, 2), (2, 1), (2, 2)]
    assert shop.tasks == [
        Task([Mode(3, {0: 1})], [1]),
        Task([Mode(4, {1: 1})], []),
        Task([Mode(5, {1: 1})], [3]),
        Task([Mode(6, {0: 1})], []),
    ]


@pytest.mark.parametrize("name", ["instance.txt", "instance"])
@pytest.mark.parametrize("form", SAMPLES)
def test_the_content_tells_the_format(form, name, capsys):
    assert read_instance(write(name, sample(form))) == reader(form)(sample(form))
    assert capsys.readouterr().err == ""


def random_shop(draw, form):
    """Tiny, and with short durations, so that many are valid in both formats."""
    jobs, machines, first = draw.randint(1, 2), draw.randint(1, 5), draw.randint(0, 1)

    def pairs(count):
        chosen = draw.sample(range(first, first + machines), count)
        return " ".join(f"{machine} {draw.randint(1, 4)}" for machine in chosen)

    def job():
        if form == "jobshop":
            return pairs(machines)
        counts = [draw.randint(1, machines) for _ in range(draw.randint(1, 3))]
        return " ".join([str(len(counts)), *(f"{count} {pairs(count)}" for count in counts)])

    return "\n".join([f"{jobs} {machines}", *(job() for _ in range(jobs))])


@pytest.mark.parametrize("form", ["jobshop", "flexible"])
def test_no_shop_is_misread_in_silence(form, capsys):
    draw, warnings = random.Random(1), 0
    for _ in range(1000):
        text = random_shop(draw, form)
        shop = read_instance(write("shop.txt", text))
        is_warned = "--format flexible" in capsys.readouterr().err
        assert shop == READERS["jobshop" if is_warned else form](text)
        warnings += is_warned
    assert 0 < warnings < 100


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n2 1 0 3 1 1 4\n2 1 1 5 1 0", "line 3: step 2 of job 2 lacks .*as flexible"),
        ("1 2 1.5\n2 1 0 3 1 1", "line 2: step 2 of job 1 lacks .*as flexible"),
        ("2 2\n0 3 1 4\n1 5 0", "line 3: .* expected 4 numbers, not 3 .*as jobshop"),
        ("2 2 11\n0 3 1 4\n1 5 0 6", "line 1: .* expected 2 numbers, not 3 .*as jobshop"),
    ],
)
def test_damage_is_named_for_the_format_that_the_file_is_nearest_to(text, message):
    with pytest.raises(InputError, match=f"{message}.*--format"):
        read_instance(write("shop.txt", text))


def test_a_patterson_task_may_run_over_lines():
    assert READERS["patterson"]("2 1\n3\n4 2\n1\n2 5 1 0") == READERS["patterson"](
        "2 1\n3\n4 2 1 2\n5 1 0"
    )


VARIANTS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: text.replace("\n", "\n \t\n").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "title": lambda text: f"+++++\n instance 7\nDonnées 6x6 (2024)\n{text}+++++\n".encode("cp1252"),
    "comments": lambda text: f"# 1 2\n{text}\n# 3 4\n".encode(),
    "dos": lambda text: f"{text}\x1a".encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("form", SAMPLES)
def test_the_way_a_file_was_saved_does_not_matter(form, variant):
    Path(SAMPLES[form].name).write_bytes(VARIANTS[variant](sample(form)))
    assert read_instance(SAMPLES[form].name) == reader(form)(sample(form))


@pytest.mark.parametrize(
    ("form", "old", "new", "message"),
    [
        ("jobshop", "6 6\n", "7 6\n", "line 1: 7 jobs are announced, but 6 follow"),
        ("jobshop", "6 6\n", "5 6\n", "line 7: there is more after the 5 jobs"),
        ("jobshop", "6 6\n", "", "line 1: the numbers of jobs and machines: expected 2 numbers"),
        ("jobshop", "6 6\n", "0 6\n", "needs a job"),
        ("jobshop", "2  1  0  3", "2  1", "line 2: .* job 1: expected 12 numbers, not 10"),
        ("jobshop", "2  1  0  3", "6  1  0  3", "line 2: machine 6 is not one of 0 to 5"),
        ("jobshop", "2  1  0  3", "2 -1  0  3", "line 2: .* not '-1'"),
        ("jobshop", "2  1  0  3", "2 1.5 0  3", "line 2: .* not '1.5'"),
        ("jobshop", "2  1  0  3", f"2 {'9' * 5000} 0 3", "line 2: .* more than 12 digits"),
        ("jobshop", "4  4  2  1", "4  4  2  l", "line 7: .* not 'l'"),
        ("patterson", "10 2\n", "11 2\n", "end before task 11 of 11"),
        ("patterson", "10 2\n", f"10 {10**11}\n", "end before the 100000000000 capacities"),
        ("patterson", "0 0 0 0\n", "0 0 0 0\n0\n", "line 13: there are more numbers"),
        ("patterson", "3 3 1 1 4", "3 3 1 1 11", "line 4: successor 11 is not one of"),
        ("patterson", "3 3 1 1 4", "3 3 1 1 1", "cycle: 1 -> 2 -> 1"),
        ("psplib", "REQUESTS", "", "the heading REQUESTS/DURATIONS is missing"),
        ("psplib", "   2        1 ", "   2        3 ", "expected mode 2 of job 2"),
        ("psplib", "   2        1 ", "   3        1 ", "line 20: expected job 2, not job 3"),
        ("psplib", "   2        1          3", "2 1 2", "line 20: .* as many successors"),
        ("psplib", "R 4\n   12", "D 1\n   12", "only renewable"),
        ("modes", "):  5", "):  9", "line 3: the count of 'jobs' is 9, but the tables hold 5"),
        ("modes", ":  1   R", ":  3   R", "line 6: the count of 'renewable' is 3"),
        ("modes", "    1      3 ", "    1      4 ", "line 12: 4 jobs are announced"),
        ("rcpsp-max", "[-5] [1]", "[-5]", "line 5: task 3 needs as many"),
        ("rcpsp-max", "1 1 1 3", "1 1 1 7", "line 3: successor 7"),
        ("taillard", " 4 1 5", " 4 1", "line 5: the durations of job 2"),
        ("flexible", "2 1 1 4", "3 1 1 4", "line 3: job 2 does not have the 3 steps"),
        ("assembly", "5 3 2", "6 3 2", "line 1: .* need 9 more lines, not 8"),
        ("assembly", "3 4 1", "3 5 1", "line 4: step 5 is not one of the steps 0 to 4"),
        ("assembly", "1 2 0", "2 0 0", "cycle: 0 -> 2 -> 0"),
        ("assembly", "1 0 4", "2 0 4", "line 7: step 2 lacks a machine"),
        ("psplib", "   12   13    4   12", "12 13 4", "the capacities: expected 4 numbers"),
        (
            "psplib",
            " 32      1     0       0    0    0    0\n",
            "",
            "the durations end within job 32",
        ),
    ],
)
def test_damage_is_named(form, old, new, message):
    assert old in sample(form)
    name = write(SAMPLES[form].name, sample(form).replace(old, new, 1))
    with pytest.raises(InputError, match=f"^{name}: .*{message}"):
        read_instance(name)


@pytest.mark.parametrize("name", [path.name for path in SAMPLES.values()])
def test_an_empty_file_is_called_so(name):
    with pytest.raises(InputError, match="the file is empty"):
        read_instance(write(name, " \n"))


@pytest.mark.parametrize("form", SAMPLES)
def test_fuzzed_files_give_a_model_or_a_message(form):
    random_source, refused = random.Random(1), 0
    pieces = ["", " ", "\n", "0", "1", "7", "-", "x", "#", "*", ".", "²", "9" * 12, "\n0 0\n"]
    for _ in range(400):
        text = sample(form)
        for _ in range(random_source.randint(1, 2)):
            at = random_source.randrange(len(text) + 1)
            gap = random_source.choice([0, 1, 1, 1, 3, 40, len(text)])
            text = text[:at] + random_source.choice(pieces) + text[at + gap :]
        assert likely_formats(f"{text}\n1")
        try:
            instance = reader(form)(text)
        except InputError:
            refused += 1
        else:
            model = read_model(to_flatzinc(instance), Clock())
            assert len(model.variables) > len(instance.tasks)
    assert 0 < refused < 400
