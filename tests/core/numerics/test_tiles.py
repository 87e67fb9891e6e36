import numpy as np
import pytest

from seisproc.core.numerics.tiles import tiles


@pytest.mark.parametrize("shape", [(5,), (49,), (333,), (50, 131)])
def test_tile_weights_add_up_to_one(shape):
    total = np.zeros(shape)
    for tile in tiles(shape, 48, 12):
        total[tile.where] += tile.weight
    assert np.allclose(total, 1)


@pytest.mark.parametrize("shape", [(5,), (49,), (333,), (50, 131)])
def test_every_cell_is_in_one_core(shape):
    total = np.zeros(shape, int)
    for tile in tiles(shape, 48, 12):
        total[tile.where] += tile.core
    assert (total == 1).all()
