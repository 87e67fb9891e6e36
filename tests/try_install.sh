#!/usr/bin/env bash
# Install what the arguments name (a wheel, a git URL, pins) into a clean environment, and run the commands from it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"${PYTHON:-python3}" -m venv "$work/venv"
"$work/venv/bin/pip" install -q --no-compile "$@"
cd "$work"
PATH=$work/venv/bin:$PATH
seisproc --version
seisproc synth -q -o data
ln -s data sample_data
sed -n '/^```bash/,/^```$/p' "$root/README.md" | grep -v '^```' | bash -eo pipefail
seisproc svi data/refraction.sgy --qc svi.png | seisproc pick --qc picks.png > picks.csv
seisproc reconstruct data/gather.sgy -o rebuilt.sgy
seisproc reconstruct data/gather.sgy --method correntropy --iterations 2 -q -o published.sgy
seisproc lowfreq-expand data/section.sgy --well data/well.csv@trace=61 -o broad.sgy --qc broad.png
seisproc review data/refraction.sgy --picks picks.csv -o review.html
seisproc statics picks.csv --bedrock 1500 --section section.pdf -o statics.csv
seisproc shift data/refraction.sgy --statics statics.csv -o corrected.sgy
