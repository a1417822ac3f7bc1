"""The plan as a page, in a real browser, and as a table."""

import csv
import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.tools.conftest import write

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

HOSTILE = "</script><img src=x onerror=alert(1)>"
MODEL = f"""
include "soft_cumulative.mzn"; enum Job = {{'=1+1', '{HOSTILE}', Away}};
array[Job] of var opt 0..4: s; var 0..99: cost;
constraint s['=1+1'] = 0 /\\ s['{HOSTILE}'] = 1 /\\ absent(s[Away]);
constraint soft_cumulative(s, [3, 2, 1], [2, 2, 1], [0, 2, 6], [3, 2], [5, 7], cost, "sum")
  :: "<b>crew</b>";
solve minimize cost;
"""


@pytest.fixture
def page():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program).new_page(offline=True)


def test_the_page_works_offline_and_names_stay_text(pyfz, page):
    done = pyfz("plot", write("m.mzn", MODEL), "-o", "plan.html", "--start-date", "2027-03-01")
    assert done.stdout == "wrote plan.html: cost 19 (optimal)\n", done.stderr
    requests, faults = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda fault: faults.append(fault))
    page.on("dialog", lambda dialog: faults.append(dialog) or dialog.dismiss())
    page.goto(Path("plan.html").absolute().as_uri())

    box = page.locator(".barlayer .point").first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    hover = page.locator(".hovertext").text_content()
    assert "from 2027-03-01 until 2027-03-04" in hover and "<b>crew</b>: uses 2" in hover

    ranges = "[charts._fullLayout.xaxis.range, charts._fullLayout.xaxis2.range]"
    whole = page.evaluate(ranges)[0]
    page.mouse.down()
    page.mouse.move(x + 200, y, steps=4)
    page.mouse.up()
    page.wait_for_function(f"charts._fullLayout.xaxis.range[0] != '{whole[0]}'")
    gantt, load = page.evaluate(ranges)
    assert gantt == load

    costs = page.locator("#costs details tbody tr").all_text_contents()
    assert costs == ["2027-03-012027-03-03315", "2027-03-032027-03-072214"]
    page.fill("#filter", "onerror")
    [row] = page.locator("#tasks tbody tr:visible").all_text_contents()
    assert HOSTILE in row
    assert (len(requests), faults, page.locator("img").count()) == (1, [], 0)


def test_the_table_has_dates_and_no_formulas(pyfz):
    dates = "--start-date", "2027-03-01T08:00", "--unit", "hour"
    pyfz("plot", write("m.mzn", MODEL), "-o", "plan.csv", *dates)
    with open("plan.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["task", "start", "end", "duration", "<b>crew</b>", "note"],
            ["'=1+1", "2027-03-01 08:00", "2027-03-01 11:00", "3", "2", ""],
            [HOSTILE, "2027-03-01 09:00", "2027-03-01 11:00", "2", "2", ""],
            ["Away", "", "", "", "0", "absent"],
        ]


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--start-date", "1 March"], "expected a date"), (["--unit", "hour"], "needs --start-date")],
)
def test_a_bad_calendar_gets_a_message(pyfz, flags, message):
    done = pyfz("plot", write("m.mzn", MODEL), "-o", "plan.csv", *flags)
    assert done.returncode == 1 and message in done.stderr
