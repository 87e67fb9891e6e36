"""Write the manual's tables of figures: `python benchmarks/manual.py FOLDER [SCRIPT ...]`.

Above each table stands a comment such as `<!-- lines.py FOLDER: 2 -->`, which names a script here,
its arguments, and which of the tables that it prints belongs there. FOLDER holds the public data.
"""

import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
PAGES = sorted(HERE.parent.glob("docs/*.md"))
TABLE = r"(?:^\|.*\n)+"
MARKED = re.compile(rf"(?P<comment><!-- (?P<command>.+): (?P<number>\d) -->\n\n){TABLE}", re.M)


def commands():
    found = (one["command"] for page in PAGES for one in MARKED.finditer(page.read_text()))
    return list(dict.fromkeys(found))


def printed(command, folder):
    script, *arguments = (folder if word == "FOLDER" else word for word in command.split())
    return subprocess.check_output([sys.executable, HERE / script, *arguments], text=True)


def with_tables(page, command, output):
    tables = re.findall(TABLE, output, re.M)

    def renewed(old):
        if old["command"] != command:
            return old[0]
        return old["comment"] + tables[int(old["number"]) - 1]

    return MARKED.sub(renewed, page)


def main(folder, *wanted):
    for command in commands():
        if not wanted or command.startswith(wanted):
            print(command, output := printed(command, Path(folder).resolve()), flush=True)
            for page in PAGES:
                page.write_text(with_tables(page.read_text(), command, output))


if __name__ == "__main__":
    main(*sys.argv[1:])
