"""What pyfz makes of a scheduler's accounts of its workers."""

import pytest

from pyfz.cluster.roster import (
    MOST_IDLE_LOOKS,
    MOST_LOSSES,
    MOST_MUTE_LOOKS,
    MOST_RESTARTS,
    OWN_VERSION,
    Roster,
)

pytestmark = pytest.mark.once


def worker(nanny=None, status="running", executing=0):
    metrics = {"task_counts": {"executing": executing}}
    return {
        "nthreads": 1,
        "nanny": nanny,
        "status": status,
        "memory_limit": 10**8,
        "metrics": metrics,
    }


def look(roster, workers, restarts=()):
    roster.update(workers, restarts)
    roster.versions = dict.fromkeys(workers, OWN_VERSION)


@pytest.mark.parametrize("others", [{}, {"sound": worker("its nanny")}])
def test_restarts_end_the_work_only_if_no_worker_is_spared(others, capsys):
    roster, restarts = Roster("here"), [(1.0, {"worker": "long ago", "rss": 1})]
    for k in range(MOST_RESTARTS + 1):
        assert not roster.is_starved()
        look(roster, {f"w{k}": worker("nanny"), **others}, restarts)
        restarts.append((2.0 + k, {"worker": f"w{k}", "rss": 96_000_000}))
    assert roster.is_starved() == (not others)
    [line] = capsys.readouterr().err.splitlines()
    assert "restarted the worker w0 for using too much memory, 96 MB" in line
    roster.count_answer()
    assert not roster.is_starved()


def test_a_paused_worker_may_end_its_task_but_gets_no_other(capsys):
    roster = Roster("here")
    for _ in range(MOST_IDLE_LOOKS):
        look(roster, {"w": worker(status="paused", executing=1)})
    assert roster.can_finish("w") and not roster.threads() and not roster.is_starved()
    for _ in range(MOST_IDLE_LOOKS):
        look(roster, {"w": worker(status="paused")})
    assert not roster.can_finish("w") and roster.is_starved()
    assert "paused the worker w, near its memory limit of 100 MB" in capsys.readouterr().err
    look(roster, {"w": worker()})
    assert roster.threads() == {"w": 1} and not roster.is_starved()


def test_a_worker_that_never_answers_and_tasks_that_keep_being_lost_are_reported(capsys):
    roster = Roster("here")
    for _ in range(MOST_LOSSES):
        roster.count_loss()
    for _ in range(MOST_MUTE_LOOKS):
        roster.update({"w": worker()}, [])
    errors = capsys.readouterr().err
    assert "the worker w does not answer" in errors and "lost with its worker" in errors
    assert not roster.threads()
