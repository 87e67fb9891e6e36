"""What `svi` costs on a 3-D land survey, and on one with ten times the shots."""

from dataclasses import replace

from seisproc.synthetic import land
from seisproc.synthetic.files import land_traces
from surveys import Survey
from tables import heading, row
from timing import cost, seisproc


class Patches(Survey):
    """Copies of one patch, side by side."""

    def __init__(self):
        self.patch = land.land_patch(3)

    def copy(self, n):
        patch = self.patch
        along = [n * (patch.receiver[:, 0].max() + land.PATCH_SPACING), 0, 0]
        ends = {"source": patch.source + along, "receiver": patch.receiver + along}
        return land_traces(replace(patch, shot=patch.shot + n * patch.shot.max(), **ends))


def land_costs():
    heading("Traces", "Seconds", "MB")
    patches = Patches()
    for copies in (1, 10):
        seconds, megabytes = cost(*seisproc("svi", patches.write("in.sgy", copies)))
        row(f"{copies * len(patches.patch.shot):,}", f"{seconds:.1f}", f"{megabytes:.0f}")
