"""A structured grid in VTK's legacy text format, which ParaView and pyGIMLi read."""

from collections.abc import Mapping

import numpy as np

from seisproc.arrays import Array


def vtk_text(points: Array, values: Mapping[str, Array]) -> str:
    """`points` is (column, row, 3). With one row, they are written as loose points."""
    columns, rows, _ = points.shape
    count = columns * rows
    lines = ["# vtk DataFile Version 3.0", "seisproc statics", "ASCII"]
    grid = ["DATASET STRUCTURED_GRID", f"DIMENSIONS {rows} {columns} 1"]
    lines += grid if rows > 1 else ["DATASET POLYDATA"]
    lines += [f"POINTS {count} double"]
    lines += [f"{x:.3f} {y:.3f} {z:.3f}" for x, y, z in points.reshape(-1, 3)]
    if rows == 1:
        lines += [f"VERTICES {count} {2 * count}", *(f"1 {n}" for n in range(count))]
    lines += [f"POINT_DATA {count}"]
    for name, column in values.items():
        lines += [f"SCALARS {name} float 1", "LOOKUP_TABLE default"]
        lines += [f"{value:.6g}" for value in np.ravel(column)]
    return "\n".join(lines) + "\n"
