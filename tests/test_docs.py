"""The examples in the help, the docs and examples/ run as they stand."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pytest
from scipy import ndimage

from benchmarks import manual
from builders import ROOT, SAMPLES, SEISPROC, picks, samples, saved
from seisproc import Well
from seisproc.cli.main import seisproc
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import read_las

PAGES = {
    path.name: path.read_text() for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


@pytest.fixture(autouse=True)
def _beside_the_sample_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(SEISPROC).parent), prepend=os.pathsep)
    for name in ("MAKEFLAGS", "MAKELEVEL"):  # of the make that runs these tests
        monkeypatch.delenv(name, raising=False)
    for name in ("sample_data", "examples"):
        os.symlink(ROOT / name, name)


def blocks(page, language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL))


def shell(script):
    return subprocess.run(["bash", "-eo", "pipefail", "-c", script], capture_output=True, text=True)


def check(script):
    done = shell(script)
    assert done.returncode == 0, done.stderr
    for name in re.findall(r"(?:-o|--qc) (\S+\.\w+)", script):
        assert os.path.getsize(name)
    return done.stdout


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "bash") and "tutorial" not in page]
)
def test_commands_in_the_docs(page):
    check(blocks(page, "bash"))


def printed_by(page):
    done = subprocess.run([sys.executable, "-c", blocks(page, "python")], capture_output=True)
    assert done.stderr == b""
    return done.stdout.decode()


def test_python_in_the_docs():
    erratic, ok = (int(line.split()[0]) for line in printed_by("python.md").splitlines())
    assert erratic == 12
    assert ok > 40


def test_the_land_tutorial_mends_a_reflection():
    check(blocks("tutorial-land.md", "bash"))
    before, after = map(float, re.findall(r"at ([\d.]+)", printed_by("tutorial-land.md")))
    assert after > 1.3 * before


def test_the_refraction_tutorial_on_its_first_shots(field_data):
    os.symlink(field_data / "refraction/hammer60_seg2", "Example")
    check(blocks("tutorial-refraction.md", "bash"))
    assert (picks()["status"] == "ok").mean() > 0.95
    assert Path("section.pdf").read_bytes().startswith(b"%PDF")


def test_the_impedance_tutorial_follows_the_log(field_data):
    for name in ("penobscot_xl1155.sgy", "L-30.las"):
        os.symlink(field_data / "wells" / name, name)
    check(blocks("tutorial-impedance.md", "bash"))
    las = read_las(Path("L-30.las").read_text(), GivenWell("L-30.las", checkshots="L-30_times.csv"))
    log, logged = Well(las.times, las.log_impedance, (0,)).sampled(1501, 0.004)
    for name in ("impedance.sgy", "again.sgy"):
        error = np.log(samples(name)[185, logged]) - log[logged]
        in_beds = ndimage.uniform_filter1d(error, 25)[:-40]  # 100 ms thick, clear of the log's end
        assert np.abs(in_beds).max() < 0.05


@pytest.mark.parametrize("name", seisproc.commands)
def test_examples_in_the_help(name):
    examples = re.findall(r"(?m)^ +(seisproc .*)", check(f"seisproc {name} --help"))
    assert examples
    check("\n".join(examples))


@pytest.mark.parametrize("name", seisproc.commands)
def test_every_option_has_help_and_is_in_the_docs(name):
    options = [
        option for option in seisproc.commands[name].params if isinstance(option, click.Option)
    ]
    assert all(option.help for option in options)
    manual = "".join(PAGES.values())
    assert [
        o.name for o in options if not any(flag in manual for flag in o.opts + o.secondary_opts)
    ] == []


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for target in re.findall(r"\]\((?!https:)([^)#]+)", text):
            assert (ROOT / ("" if page == "README.md" else "docs") / target).exists(), (
                page,
                target,
            )


def test_completion_offers_options():
    words = "COMP_WORDS='seisproc svi --min' COMP_CWORD=2"
    assert "--min-offset" in check(f"{words} _SEISPROC_COMPLETE=bash_complete seisproc")


def test_help_loads_no_numeric_library():
    assert "numpy" not in shell("PYTHONPROFILEIMPORTTIME=1 seisproc svi --help").stderr


def test_a_batch_redoes_only_what_changed_or_failed():
    def make():
        done = shell("make -f examples/Makefile -j 2 -k")
        return done.returncode, sorted(re.findall(r"svi lines/(\w+)", done.stdout))

    os.mkdir("lines")
    shutil.copy(SAMPLES / "refraction.sgy", "lines/good.sgy")
    saved((SAMPLES / "refraction.sgy").read_bytes()[:-9], "lines/bad.sgy")
    assert make() == (2, ["bad", "good"])
    assert sorted(os.listdir("results")) == [
        "good.csv",
        "good.json",
        "good.picks.png",
        "good.svi.png",
    ]
    shutil.copy(SAMPLES / "refraction.sgy", "lines/bad.sgy")
    assert make() == (0, ["bad"])
    assert make() == (0, [])
    Path("lines/good.sgy").touch()
    assert make() == (0, ["good"])
    assert len(picks("results/bad.csv")["time_ms"]) == 768


def test_a_script_renews_only_its_own_tables():
    page = "<!-- a.py: 2 -->\n\n| old |\n\nText\n\n<!-- b.py: 1 -->\n\n| kept |\n"
    renewed = manual.with_tables(page, "a.py", "| first |\n\n| second |\n| row |\n")
    assert renewed == page.replace("| old |", "| second |\n| row |")


def test_each_table_names_a_script_that_exists():
    scripts = {command.split()[0] for command in manual.commands()}
    assert "lines.py" in scripts
    assert [name for name in scripts if not (ROOT / "benchmarks" / name).exists()] == []
