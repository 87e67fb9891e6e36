"""The page, in a real browser."""

import base64
import itertools
import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from builders import SAMPLES, picks, samples, saved, written
from seisproc.methods.review import method as run
from seisproc.synthetic import land
from seisproc.synthetic.files import land_traces

LINE = SAMPLES / "refraction.sgy"
NAME = "<!--<script>&'\"<img src=x onerror=alert(1)>.sgy"


@pytest.fixture(scope="module", params=["chromium", "firefox-esr"])
def browser(request):
    if not (path := shutil.which(request.param) or shutil.which(f"{request.param}-browser")):
        pytest.skip(f"there is no {request.param} on the PATH, so the page is not tested in it")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        if request.param == "chromium":
            yield playwright.chromium.launch(executable_path=path)
        else:
            yield playwright.firefox.launch(executable_path=path, channel="moz-firefox")


@pytest.fixture
def opened(browser, cli):
    context, faults = browser.new_context(viewport={"width": 1400, "height": 800}), []
    seconds = itertools.count(10**9, 2)
    cli("pick", LINE, "-o", "before.csv")

    def open_page(*options, line=LINE, name="review.html"):
        cli("review", line, "--picks", "before.csv", *options, "-o", name)
        os.utime(name, (made := next(seconds), made))  # a person takes more than a second
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda sent: sent.url.startswith("http") and faults.append(sent.url))
        page.goto(Path(name).resolve().as_uri())
        return page

    yield open_page
    context.close()
    assert not faults


def under_pointer(page, x, y):
    page.mouse.move(x, y)
    channel, ms = re.search(r"Channel (\d+).*?([\d.]+) ms", page.inner_text("#readout")).groups()
    return int(channel), float(ms)


def save(page, name="edits.csv", button="#save"):
    if page.context.browser.browser_type.name == "chromium":
        with page.expect_download() as saving:
            page.click(button)
        assert saving.value.suggested_filename.endswith("edits.csv")
        saving.value.save_as(name)
    else:  # Firefox does not tell of downloads, so the file is taken on its way there
        page.evaluate("() => { URL.createObjectURL = (file) => ((window.file = file), '#') }")
        page.evaluate("() => { HTMLAnchorElement.prototype.click = () => {} }")
        page.click(button)
        saved(page.evaluate("file.text()"), name)
    return [row.split(",") for row in Path(name).read_text().split()[1:]]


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


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def chosen_ms(page):
    return float(re.search(r"pick (-?[\d.]+) ms", page.inner_text("#readout"))[1])


def changed(column, value, rows=slice(None)):
    """Rewrite before.csv."""
    titles, *lines = (line.split(",") for line in Path("before.csv").read_text().splitlines())
    for cells in lines[rows]:
        cells[titles.index(column)] = value
    saved("\n".join(map(",".join, [titles, *lines])), "before.csv")


def test_whatever_the_page_saves_pick_takes(opened, cli):
    changed("time_ms", "-3", slice(0, 1))
    changed("time_ms", "", slice(1, 2))
    changed("time_ms", "9000", slice(2, 3))
    page = opened("--shots", 1)
    assert save(page) == []
    cli("pick", LINE, "--edits", "edits.csv", "-o", "picks.csv")
    assert set(picks()["edited"]) == {""}
    press(page, *["ArrowRight", "a"] * 48)
    shown = [float(row[-2]) for row in save(page)]
    cli("pick", LINE, "--edits", "edits.csv", "-o", "picks.csv")
    assert picks()["time_ms"][:48] == pytest.approx(shown)
    assert shown[1] == pytest.approx(shown[3], abs=50)


def test_no_page_undoes_what_another_saved(opened, cli):
    first = opened("--shots", "1-4", name="p1.html")
    shot = first.inner_text("#title").split()[1]
    press(first, "ArrowRight", "ArrowDown")
    save(first, "u1.csv")
    second = opened("--shots", "5-8", "--edits", "u1.csv", name="p2.html")
    press(second, "ArrowRight", "x")
    save(second, "u2.csv")
    press(first, "Shift+ArrowDown")
    (latest,) = save(first, "u3.csv")
    for page in second, first:
        page.reload()
    assert save(first) == [latest]
    told = cli("pick", LINE, "--edits", "u2.csv", "--edits", "u3.csv", "-o", "picks.csv")
    assert f"u3.csv: it overrules an earlier file on shot {shot} channel {latest[2]}" in told
    assert sorted(picks()["edited"])[-2:] == ["picked", "rejected"]
    assert picks()["time_ms"][int(latest[0]) - 1] == float(latest[-2])


def test_a_new_page_starts_from_its_own_file(opened):
    page = opened("--shots", 1)
    press(page, "ArrowRight", "x", "ArrowRight", "x")
    kept, _ = save(page)
    saved("\n".join(Path("edits.csv").read_text().split()[:2]), "fewer.csv")
    assert save(opened("--shots", 1, "--edits", "fewer.csv")) == [kept]
    assert save(opened("--shots", 1)) == []
    press(page, "ArrowRight", "x")
    assert save(opened("--shots", 1, "--delay", 4)) == []


def test_an_unsaved_draft_outlasts_a_new_copy_of_its_page_until_it_is_discarded(opened):
    options = "--shots", 1, "--edits", saved("shot,channel,time_ms\n1,1,77.5", "old.csv")
    press(opened(*options), "ArrowRight", "e", "ArrowRight", "x", "ArrowRight", "x")
    page = opened(*options)
    assert page.inner_text("#count") == "2 edits, not saved"
    page.click("#discard")
    page.reload()
    assert [row[-2] for row in save(page)] == ["77.5"]


def test_save_keeps_the_edits_of_shots_that_were_not_selected(opened, cli):
    given = saved("shot,channel,time_ms,status\n9,3,77.5,ok\n12,4,,rejected", "old.csv")
    page = opened("--select", "fldr=1-4", "--edits", given)
    press(page, "ArrowRight", "x")
    assert len(save(page)) == 3
    cli("pick", LINE, "--edits", "edits.csv", "-o", "picks.csv")
    assert sorted(picks()["edited"])[-4:] == ["", "picked", "rejected", "rejected"]
    assert picks()["time_ms"][8 * 48 + 2] == 77.5


def test_a_draft_that_an_earlier_version_left_can_be_saved(opened):
    page = opened("--shots", 1)
    assert page.is_hidden("#earlier")
    about, shots = json.loads(page.text_content("#data")).values()
    key = f"seisproc-review-{about['key']}:{shots[0]['ids'][0]}"
    page.evaluate("key => localStorage.setItem(key, '[41.5,\"restored\",false]')", key)
    page.reload()
    assert save(page) == []
    (row,) = save(page, button="#earlier")
    assert row[-2:] == ["41.5", "ok"]


def test_the_page_holds_the_times_at_which_other_shots_arrive(opened):
    changed("time_ms", "5", slice(0, 48))
    shot = json.loads(opened("--shots", 1).text_content("#data"))["shots"][0]
    held = shot["step"] * len(base64.b64decode(shot["samples"])) / 48
    true = np.loadtxt(SAMPLES / "refraction_truth.csv", delimiter=",", skiprows=1)[:48, 2]
    assert np.min(shot["first"]) + held > true.max() + 100


def test_a_click_outside_the_traces_makes_no_pick_and_says_why(opened):
    page = opened("--shots", 1)
    press(page, *["Control+ArrowDown"] * 12)
    page.mouse.click(600, 600)
    assert "no picking here: the page holds" in page.inner_text("#readout")
    assert save(page) == []


def test_the_readout_fits_a_narrow_window_and_forgets_the_last_shot(opened):
    page = opened()
    page.set_viewport_size({"width": 900, "height": 700})
    press(page, "ArrowRight")
    assert page.locator("#readout").evaluate("e => e.scrollWidth <= e.clientWidth")
    press(page, "n")
    assert page.inner_text("#readout") == ""
    assert "L" in page.locator("dt").all_inner_texts()


def test_the_summary_counts_the_doubts_on_the_page(cli):
    cli("pick", LINE, "-o", "before.csv")
    changed("status", "weak", slice(48, 96))
    told = cli("review", LINE, "--picks", "before.csv", "--shots", 9, "-o", "review.html")
    assert "; 0 doubtful picks" in told


def test_a_run_of_nudges_is_one_step_to_undo_even_after_a_reload(opened):
    page = opened("--shots", 1)
    press(page, "ArrowRight", "ArrowRight")
    automatic = chosen_ms(page)
    press(page, "ArrowDown")
    fine = chosen_ms(page) - automatic
    press(page, "Shift+ArrowDown")
    assert chosen_ms(page) - automatic == pytest.approx(13.5 * fine, rel=0.05)
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    press(page, "Control+z")
    assert (chosen_ms(page), save(page)) == (automatic, [])


def test_the_next_lobe_begins_where_the_trace_crosses_zero(opened):
    page = opened("--shots", 1)
    press(page, "ArrowRight", "Shift+ArrowDown", ".")
    trace, sample = samples(LINE)[0], int(chosen_ms(page) / 2)
    assert trace[sample - 1] * trace[sample + 2] < 0


def test_keys_zoom_and_pan_and_fit_includes_the_edits(opened):
    page = opened("--shots", 1)

    def span():
        return np.array([under_pointer(page, 600, y)[1] for y in (200, 700)])

    whole = span()
    press(page, "z")
    assert np.ptp(span()) == pytest.approx(np.ptp(whole) / 1.5, rel=0.01)
    zoomed = span()
    press(page, "Control+ArrowDown")
    assert (span() > zoomed).all()
    press(page, *["ArrowRight"] * 48, *["Shift+ArrowDown"] * 8, "0")
    assert span()[1] > whole[1]


def test_restore_gives_the_automatic_pick_under_an_earlier_edit(opened, cli):
    automatic = picks("before.csv")["time_ms"][0]
    edits = saved(f"shot,channel,time_ms\n1,1,{automatic + 4}", "old.csv")
    cli("pick", LINE, "--edits", edits, "-o", "before.csv")
    page = opened("--shots", 1)
    press(page, "ArrowRight", "e")
    assert chosen_ms(page) == pytest.approx(automatic, abs=0.01)


def test_nothing_is_edited_by_accident(opened):
    changed("status", "dead", slice(0, 1))
    page = opened("--shots", 1)
    press(page, "ArrowRight", "x", "ArrowRight")
    box = page.locator("#marks").bounding_box()
    page.mouse.click(box["x"] + 20, box["y"] + 300)
    page.mouse.click(box["x"] + 300, box["y"] + 20)
    for control in ("#gain", "#snap", "#velocity"):
        page.focus(control)
        press(page, "ArrowDown", "x", "a")
    assert save(page) == []


def test_picks_in_another_unit_are_refused(opened, cli):
    changed("time_ms", "50000")
    assert "unit" in cli("review", LINE, "--picks", "before.csv", "-o", "review.html", status=1)


def test_a_shot_that_is_wrong_throughout_comes_first_and_its_count_falls(opened):
    for row, ms in enumerate(picks("before.csv")["time_ms"][8 * 48 : 9 * 48], 8 * 48):
        changed("time_ms", f"{ms + 60}", slice(row, row + 1))
    page = opened()
    assert page.inner_text("#title") == "Shot 9"

    def left():
        return sum(map(int, re.findall(r"\d+", page.locator("#shots small").first.inner_text())))

    before = left()
    press(page, "d", "x")
    assert left() == before - 1 > 40


def test_the_curves_name_the_shot_under_the_pointer(opened):
    page = opened()
    press(page, "c")
    named = []
    for x in (70, 600, 1100):
        page.locator("#curves").hover(position={"x": x, "y": 45})
        named.append(int(page.inner_text("#readout").removeprefix("Shot ")))
    assert named[0] < named[1] < named[2]


def test_a_3d_record_is_shown_by_receiver_line_beside_a_map(opened, cli):
    patch = land.land_patch(3, source_lines=1)
    cli("pick", written(land_traces(patch)), "-o", "before.csv")
    page = opened("--shots", 12, line="in.sgy")
    assert page.is_visible("#map")
    press(page, "l", "l")
    channels = [under_pointer(page, x, 400)[0] for x in (310, 1380)]
    y = patch.receiver[patch.shot == 12, 1]
    assert channels == (1 + np.flatnonzero(y == np.unique(y)[1])[[0, -1]]).tolist()
