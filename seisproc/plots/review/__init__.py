"""The page for reviewing picks: its source files and its data, joined into one file."""

import json
import re
from collections.abc import Iterator
from importlib import resources

# Each module comes after those that it imports.
MODULES = (
    *("survey", "storage", "edits", "signal", "view", "traces", "marks", "curves", "map"),
    *("list", "pointer", "navigation", "keys", "main"),
)


def as_json(data: object) -> str:
    """With no `<`, so that no text in it can end the element that holds it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _source(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def page(about: str, shots: list[str]) -> Iterator[bytes]:
    """A page on disk may not import modules, so they become one script."""
    script = "\n".join(_source(f"{name}.js") for name in MODULES)
    script = re.sub(r"(?m)^import [^;]*;\n|^export ", "", script)
    html = _source("page.html").replace("/* style */", _source("page.css"))
    before, after = html.replace("/* script */", script).split("/* data */")
    yield before.encode()
    yield f'{{"about":{about},"shots":[{",".join(shots)}]}}'.encode()
    yield after.encode()
