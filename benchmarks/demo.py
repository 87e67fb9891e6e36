"""Run the commands on sample_data/ and score them against the known answers."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np

from seisproc.core.numerics.robust import snr_db
from seisproc.synthetic.refraction import THICKNESSES, VELOCITIES
from surveys import low_band_match, read

DATA = Path(__file__).parent.parent / "sample_data"


def seisproc(command, source, target, *options):
    subprocess.run(
        ["seisproc", command, source, "-o", target, "--qc", target.with_suffix(".png"), *options],
        check=True,
    )
    return target


def share_picked(path):
    found, true = (
        np.array(
            [
                float(row["time_ms"] or "nan")
                for row in csv.DictReader(table.read_text().splitlines())
            ]
        )
        for table in (path, DATA / "refraction_truth.csv")
    )
    return f"{np.mean(np.abs(found - true) <= 4):.0%}"


def mean_static(path):
    rows = [row for row in csv.DictReader(path.read_text().splitlines()) if row["kind"] != "source"]
    replacement = float(rows[0]["replacement_velocity_m_s"])
    true = sum(h / replacement - h / v for h, v in zip(THICKNESSES, VELOCITIES))
    return f"{np.mean([float(row['static_ms']) for row in rows]):.1f} ms, {1e3 * true:.1f} ms"


def gather_snr(path):
    return f"{snr_db(read(DATA / 'gather_truth.sgy'), read(path)):.1f} dB"


def low_band(path):
    return f"{low_band_match(read(path), read(DATA / 'section_truth.sgy')):.2f}"


def main(out):
    out.mkdir(parents=True, exist_ok=True)
    line, gather, section = (DATA / f"{name}.sgy" for name in ("refraction", "gather", "section"))
    plain = seisproc("pick", line, out / "sta_lta.csv", "--method", "sta-lta")
    raw = seisproc("pick", line, out / "raw.csv")
    enhanced = seisproc("svi", line, out / "svi.sgy")
    lifted = seisproc("pick", enhanced, out / "svi_sta_lta.csv", "--method", "sta-lta")
    picks = seisproc("pick", enhanced, out / "picks.csv")
    statics = seisproc("statics", picks, out / "statics.csv", "--datum", "0")
    shift = ["seisproc", "shift", line, "--statics", statics, "-o", out / "corrected.sgy"]
    subprocess.run(shift, check=True)
    rebuilt = seisproc("reconstruct", gather, out / "rebuilt.sgy")
    broad = seisproc(
        "lowfreq-expand", section, out / "broad.sgy", "--well", f"{DATA / 'well.csv'}@trace=61"
    )
    print(
        f"\npick            within 4 ms, against STA/LTA  {share_picked(plain)}"
        f" -> {share_picked(raw)}"
    )
    print(
        f"svi             STA/LTA picks within 4 ms     {share_picked(plain)}"
        f" -> {share_picked(lifted)}"
    )
    print(f"statics         receivers' mean, and the true {mean_static(statics)}")
    print(
        f"reconstruct     signal-to-noise ratio         {gather_snr(gather)}"
        f" -> {gather_snr(rebuilt)}"
    )
    print(f"lowfreq-expand  1-6 Hz correlation            {low_band(section)} -> {low_band(broad)}")
    print(f"\nResults and pictures are in {out}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
