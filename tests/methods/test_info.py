import json
from pathlib import Path

from builders import saved, segy


def test_info_lists_problems_and_keeps_text_as_text(cli):
    content = segy(binary={3217: ("H", 4000)}, text=b"C 1 \x1b[31m[bold]RED".ljust(3200))
    assert "\x1b" not in cli("info", saved(content, "a\x1b[2J.sgy"), "-o", "info.txt")
    assert "\\x1b[31m[bold]RED" in Path("info.txt").read_text()
    cli("info", saved(content), "--json", "-o", "info.json")
    assert (
        "4000 us in the binary header" in json.loads(Path("info.json").read_text())["problems"][0]
    )
