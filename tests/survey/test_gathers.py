import numpy as np

from builders import header_table
from seisproc.survey.components import chosen_component
from seisproc.survey.gathers import find_grids
from seisproc.survey.shots import shot_records


def test_layouts():
    row, column = np.divmod(np.delete(np.arange(12), 5), 4)
    cube = find_grids(header_table(11, iline=2 * row, xline=column))
    assert (cube.kind, cube.grids[0][1].tolist()) == ("cube", [4, -1, 5, 6])
    shots = find_grids(header_table(11, fldr=row, tracf=column))
    assert (shots.kind, len(shots.grids)) == ("shot gathers", 3)
    line = find_grids(header_table(5, fldr=np.arange(5), cdp=7, iline=np.arange(5), xline=7))
    assert (line.kind, line.keys) == ("line", ("iline",))


def test_components_and_repeats_are_never_mixed_silently(caplog):
    sensors = header_table(
        6, trid=np.array([12, 13, 12, 13, 4, 12]), tracf=np.array([1, 1, 2, 2, 0, 1])
    )
    assert chosen_component(sensors, None).tolist() == [1, 0, 1, 0, 0, 1]
    assert shot_records(sensors).tolist() == [0, 0, 0, 0, 0, 1]
    assert "--component" in caplog.text
    assert "repeat" in caplog.text
