"""Run the four commands on sample_data/ and score them against the known answers."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np

from seisproc.core.numerics.robust import snr_db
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
    print(
        f"reconstruct     signal-to-noise ratio         {gather_snr(gather)}"
        f" -> {gather_snr(rebuilt)}"
    )
    print(f"lowfreq-expand  1-6 Hz correlation            {low_band(section)} -> {low_band(broad)}")
    print(f"\nResults and pictures are in {out}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
