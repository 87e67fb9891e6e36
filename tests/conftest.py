import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

os.environ["OPENBLAS_NUM_THREADS"] = "1"
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("SEISPROC_EXAMPLES", 150)),
)
settings.load_profile("seeded")


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd):
    """Run a command in a scratch folder, check its status, and return its messages."""
    from seisproc.cli.main import seisproc

    monkeypatch.chdir(tmp_path)

    def run(*args, status=0):
        with pytest.raises(SystemExit) as ended:
            seisproc.main([str(arg) for arg in args], "seisproc")
        messages = capfd.readouterr().err
        assert ended.value.code == status, messages
        return messages

    return run


@pytest.fixture
def report(cli):
    def run(*args):
        messages = cli(*args, "--report", "report.json")
        return json.loads(Path("report.json").read_text()) | {"messages": messages}

    return run


@pytest.fixture
def field_data():
    if not os.environ.get("SEISPROC_FIELD_DATA"):
        pytest.skip("SEISPROC_FIELD_DATA is not set")
    return Path(os.environ["SEISPROC_FIELD_DATA"])


@pytest.fixture
def noise():
    return np.random.default_rng(0).standard_normal
