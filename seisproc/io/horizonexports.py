"""Turn the exports of interpretation programs into tables with one line of titles."""

import re

from seisproc.errors import InputError

_QUOTED_TITLES = re.compile(r'(?m)^[# \t]*("[^"\n]*"[ \t]*){2,}$')
_NAMED_ROW = re.compile(r'(?m)^"[^"\n]*[A-Za-z][^"\n]*"[ \t]+[-\d]')
_NUMBERED_TITLE = re.compile(r"(?m)^\s*#\s*\d+\s*:[ \t]*(\S.*)")
_CHARISMA_LABEL = re.compile(r"(?i)\b(in|x|cross)line\s*:(?=\s*-?\d)")
_IESX_COLUMNS = slice(0, 16), slice(16, 32), slice(38, 47)  # x, y and the time


def as_table(path: str, text: str) -> str:
    if re.search(r"(?m)^PROFILE\b", text):
        return _iesx(path, text)
    if header := re.search(r"(?s)BEGIN HEADER(.*?)END HEADER", text):
        return _titled(_petrel_titles(header[1], text), text[header.end() :])
    if len(titles := _NUMBERED_TITLE.findall(text)) > 1:
        return _titled(titles, text)
    if (first := _QUOTED_TITLES.search(text)) and _NAMED_ROW.search(text):
        return _titled(re.findall('"[^"]*"', first[0]), text[first.end() :])
    if _CHARISMA_LABEL.search(text):
        return _titled(["inline", "crossline", "x", "y", "z"], _CHARISMA_LABEL.sub(" ", text))
    return text


def _titled(titles: list[str], body: str) -> str:
    """A cell before those that the titles name is the horizon's name."""
    lines = (line for line in body.splitlines() if not line.lstrip().startswith("#"))
    rows = [cells for line in lines if (cells := re.findall(r'"[^"]*"|\S+', line))]
    if rows and rows[0][0].startswith('"') and len(rows[0]) != len(titles):
        titles = ["horizon", *titles]
    return "\n".join("\t".join(cell.strip() for cell in cells) for cells in [titles, *rows])


def _petrel_titles(header: str, text: str) -> list[str]:
    """An attribute's title follows its type. A comment gives the unit of Z."""
    titles = [line.split(",", 1)[-1].strip() for line in header.splitlines() if line.strip()]
    unit = re.search(r"(?im)^#\s*unit in (?:depth|z|time)[^:]*:\s*(\w+)", text)
    return [f"Z ({unit[1]})" if unit and title == "Z" else title for title in titles]


def _iesx(path: str, text: str) -> str:
    rows, units, name = [], [], ""
    for line in text.splitlines():
        if line.startswith("PROFILE"):
            name = re.split(r"\s+TYPE\b|\s{2,}", line.removeprefix("PROFILE").strip())[0]
            units.append(line.split()[-1])
        elif line.strip() and not line.startswith(("SNAPPING", "EOD")):
            rows.append("\t".join([f'"{name}"', *(line[span].strip() for span in _IESX_COLUMNS)]))
    if len(set(units)) > 1 or units[0].lower() not in ("ms", "s"):
        raise InputError(f"{path}: its PROFILE lines end in {units[-1]!r}, and not all in ms or s")
    return "\n".join([f"horizon\tx\ty\tz ({units[0]})", *rows])
