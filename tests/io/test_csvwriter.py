import numpy as np

from seisproc.io.csvwriter import csv_chunks


def test_csv_cells_equal_formatted_numbers():
    values = np.array([0, -0.25, 0.004, 1234567.891, -10, np.nan, 9.9996])
    columns = {
        "trace": np.array([1, 20, -3, 0, 5, 6, 7]),
        "x": values,
        "status": np.array(["ok", "trigger"] * 4)[:7],
    }
    rows = [f"{n},{x:.3f},{status}".replace("nan", "") for n, x, status in zip(*columns.values())]
    assert b"".join(csv_chunks(columns)).decode().splitlines() == ["trace,x,status", *rows]
