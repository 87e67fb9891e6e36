"""What `pick` and `svi` hold for each trace of a survey of many swaths."""

from surveys import Shots
from tables import heading, row
from timing import cost

COPIES = 4, 40  # of a line that is half a swath, so that both surveys have full swaths


def bytes_a_trace():
    line = Shots.make(458, channels=120, count=400)
    counts = [copies * len(line.line.shot) for copies in COPIES]
    paths = [line.write(f"{copies}.sgy", copies) for copies in COPIES]
    heading("Command", *(f"MB for {count:,} traces" for count in counts), "Bytes a trace")
    for command in ("pick", "svi"):
        small, large = (cost("seisproc", command, path).megabytes for path in paths)
        each = 1e6 * (large - small) / (counts[1] - counts[0])
        row(f"`{command}`", f"{small:.0f}", f"{large:.0f}", f"{each:.0f}")
