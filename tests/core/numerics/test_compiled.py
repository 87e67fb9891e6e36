import os
import subprocess
import sys

import pytest

SCRIPT = (
    "import numpy; from seisproc.core.numerics.medians import median as m; print(m(numpy.ones(3)))"
)


@pytest.mark.parametrize("part", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_compiled_afresh(tmp_path, monkeypatch, part):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)
    (kept,) = tmp_path.rglob(part)
    os.truncate(kept, 40)
    assert subprocess.check_output([sys.executable, "-c", SCRIPT]) == b"1.0\n"
    assert kept.stat().st_size > 40
