"""The page, in a real browser."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from builders import SAMPLES, picks, samples, saved
from seisproc.workflows.review import run

LINE = SAMPLES / "refraction.sgy"
NAME = "<!--<script>&'\"<img src=x onerror=alert(1)>.sgy"


@pytest.fixture(scope="module")
def browser():
    if not (path := next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)):
        pytest.skip("there is no chromium on the PATH, so the review page is not tested")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def opened(browser, cli):
    context, faults = browser.new_context(viewport={"width": 1400, "height": 800}), []
    cli("pick", LINE, "-o", "before.csv")

    def open_page(*options, line=LINE):
        cli("review", line, "--picks", "before.csv", *options, "-o", "review.html")
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda sent: sent.url.startswith("http") and faults.append(sent.url))
        page.goto(Path("review.html").resolve().as_uri())
        return page

    yield open_page
    context.close()
    assert not faults


def under_pointer(page, x, y):
    page.mouse.move(x, y)
    channel, ms = re.search(r"Channel (\d+).*?([\d.]+) ms", page.inner_text("#readout")).groups()
    return int(channel), float(ms)


def save(page):
    with page.expect_download() as saving:
        page.click("#save")
    assert saving.value.suggested_filename == "edits.csv"
    saving.value.save_as("edits.csv")
    return [row.split(",") for row in Path("edits.csv").read_text().split()[1:]]


def test_edits_survive_a_reload_and_reach_the_picks(opened, cli):
    page, warned = opened(), []
    shot = int(page.inner_text("#title").split()[1])
    moved, ms = under_pointer(page, 600, 400)
    page.mouse.click(600, 400)
    rejected, _ = under_pointer(page, 1000, 300)
    page.mouse.click(1000, 300, button="right")
    page.on("dialog", lambda dialog: (warned.append(dialog.type), dialog.accept()))
    page.reload()
    assert warned == ["beforeunload"]
    assert len(save(page)) == 2
    page.reload()
    assert warned == ["beforeunload"]

    cli("pick", LINE, "--edits", "edits.csv", "-o", "picks.csv")
    found = picks()
    a, b = ((found["shot"] == shot) & (found["channel"] == n) for n in (moved, rejected))
    assert found["time_ms"][a] == pytest.approx(ms, abs=0.01)
    assert [*found["status"][a], *found["status"][b]] == ["ok", "weak"]
    assert [*found["edited"][a], *found["edited"][b]] == ["picked", "rejected"]


def test_a_line_in_reduced_time_is_one_step_to_undo(opened):
    page = opened("--shots", 1)
    page.fill("#velocity", "2000")
    page.select_option("#tool", "line")
    page.mouse.move(600, 400)
    page.mouse.down()
    page.mouse.move(1200, 300, steps=3)
    page.mouse.move(900, 400)
    page.mouse.up()
    times = [float(row[-2]) for row in save(page)]
    assert len(times) > 10
    assert np.diff(times) == pytest.approx(10 / 2, abs=0.01)
    page.click("#reject-shot")
    assert [row[-1] for row in save(page)] == ["rejected"] * 48
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    assert save(page) == []


def test_snapping_finds_the_peak(opened):
    page = opened("--shots", 1)
    page.select_option("#snap", "peak")
    channel, clicked = under_pointer(page, 420, 300)
    page.mouse.click(420, 300)
    ms, near = float(save(page)[0][-2]), round(clicked / 2) + np.arange(-3, 4)
    trace = samples(LINE)[channel - 1]
    assert ms != clicked
    assert trace[round(ms / 2)] >= trace[near].max()


def test_earlier_edits_of_other_shots_are_saved_again(opened):
    page = opened("--shots", 1, "--edits", saved("shot,channel,time_ms\n9,3,77.5", "old.csv"))
    assert [(*row[1:3], *row[-2:]) for row in save(page)] == [("9", "3", "77.5", "ok")]


def test_a_files_name_stays_text(opened):
    page = opened(line=shutil.copy(LINE, NAME))
    assert (page.inner_text("#name"), page.locator("img").count()) == (NAME, 0)


def test_a_large_survey_keeps_its_most_doubtful_shots(cli, monkeypatch):
    cli("pick", LINE, "-o", "picks.csv")
    rows = Path("picks.csv").read_text().splitlines()
    rows = [row.replace(",ok,", ",weak,") if row.split(",")[1] == "7" else row for row in rows]
    monkeypatch.setattr(run, "MOST_BYTES", 70_000)
    message = cli("review", LINE, "--picks", saved("\n".join(rows), "p.csv"), "-o", "review.html")
    data = re.search(r'json">(.*?)</script>', Path("review.html").read_text())[1]
    assert len(data) < 71_000
    assert json.loads(data)["shots"][0]["number"] == 7
    assert "--shots chooses others" in message
