"""List what programs may rely on: `python tests/promises/surface.py > released.txt`.

It uses the public names and the installed command alone, so it runs against any release.
"""

import contextlib
import dataclasses
import inspect
import json
import sys
import tempfile
import typing
from importlib.metadata import entry_points
from pathlib import Path

import click

import seisproc

_SAMPLES = Path(__file__).resolve().parents[2] / "sample_data"
WELL = f"--well={_SAMPLES}/well.csv@trace="
RUNS = {
    "pick": [_SAMPLES / "refraction.sgy", "--compare", _SAMPLES / "refraction_truth.csv"],
    "svi": [_SAMPLES / "refraction.sgy"],
    "reconstruct": [_SAMPLES / "gather.sgy"],
    "lowfreq-expand": [_SAMPLES / "section.sgy", WELL + "61", WELL + "40"],
    "stack": [_SAMPLES / "refraction.sgy", _SAMPLES / "refraction.sgy"],
    "filter": [_SAMPLES / "refraction.sgy", "--band", 10, 120],
    "statics": ["pick", "--model", "model", "--fitted", "fitted"],
    "shift": [_SAMPLES / "refraction.sgy", "--statics", "statics"],
}
TABLES = "pick", "statics", "model", "fitted"  # files that those runs write


def _program():
    (script,) = entry_points(group="console_scripts", name="seisproc")
    return sys.modules[script.load().__module__].seisproc


def flags():
    for name, command in _program().commands.items():
        for option in (one for one in command.params if isinstance(one, click.Option)):
            takes = "nothing" if option.is_flag else option.nargs
            for flag in option.opts + option.secondary_opts:
                yield f"flag {name} {flag} takes {takes}"
                if option.multiple:  # what may be repeated may also be given once
                    yield f"flag {name} {flag} takes {takes}+"
            for choice in getattr(option.type, "choices", ()):
                yield f"choice {name} {option.opts[0]} {choice}"


def _arguments():
    """Each with its place, if it may be given by place, and whether it may be left out."""
    for name in seisproc.__all__:
        yield f"name {name}"
        thing = getattr(seisproc, name)
        if name != "InputError" and callable(thing):
            for n, one in enumerate(inspect.signature(thing).parameters.values()):
                place = "keyword" if one.kind is one.KEYWORD_ONLY else n
                need = "required" if one.default is one.empty else "optional"
                yield f"argument {name} {one.name} {place} {need}"
            for one in dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ():
                if typing.get_origin(one.type) is typing.Literal:
                    yield from (f"choice {name} {one.name} {x}" for x in typing.get_args(one.type))


def _keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _keys(item, f"{path}.{key}")
    elif isinstance(value, list) and value:
        yield from _keys(value[0], path)


def outputs():
    def run(*args):
        _program().main([*map(str, args), "-q"], standalone_mode=False)

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        report = Path("report.json")
        for command, args in RUNS.items():
            run(command, *args, "-o", command, "--report", report)
            yield from _keys(json.loads(report.read_text()), f"key {command}")
        run("info", _SAMPLES / "refraction.sgy", "--json", "-o", report)
        yield from _keys(json.loads(report.read_text()), "key info")
        for table in TABLES:
            titles = Path(table).read_text().splitlines()[0].split(",")
            yield from (f"column {table} {n} {title}" for n, title in enumerate(titles))


def surface():
    return [*flags(), *_arguments(), *outputs()]


if __name__ == "__main__":
    print("\n".join(surface()))
