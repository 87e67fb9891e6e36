PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)
LOWEST := $(shell sed -n '/^dependencies/,/^]/s/.*"\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml)

.PHONY: demo test lint-page wheel try-newest try-lowest bench train sample-data manual

demo: $(VENV)/.ready
	$(BIN)/python benchmarks/demo.py build/demo

test: $(VENV)/.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -rs -n auto

# The review page's script and style. It needs Node.js.
lint-page:
	npx --yes @biomejs/biome@2.3.8 check --error-on-warnings

# The wheel, installed and run outside the checkout: with the newest libraries, and with the lowest.
wheel: $(VENV)/.ready
	rm -rf dist
	$(BIN)/pip wheel -q --no-deps -w dist .
	$(MAKE) -j 2 try-newest try-lowest

try-newest:
	PYTHON=$(PYTHON) tests/try_install.sh $(abspath dist)/*.whl

try-lowest:
	PYTHON=$(PYTHON) tests/try_install.sh $(abspath dist)/*.whl $(LOWEST)

bench: $(VENV)/.ready
	$(BIN)/pip install -q --no-compile -e ".[bench]"
	$(BIN)/python benchmarks/speed.py

# Trains the picker's networks further, and fits its confidence with the public data in FOLDER.
# Run it again after an interruption, and it goes on.
train: $(VENV)/.ready
	$(BIN)/pip install -q --no-compile -e ".[train]"
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training.train
	$(BIN)/python -m training.check
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training.calibrate $(FOLDER)

sample-data: $(VENV)/.ready
	$(BIN)/seisproc synth -o sample_data

# The manual's tables and pictures, from the public data in FOLDER.
manual: $(VENV)/.ready
	$(BIN)/pip install -q --no-compile -e ".[bench]"
	$(BIN)/python benchmarks/manual.py $(FOLDER)
	$(BIN)/python benchmarks/picture.py $(FOLDER)

$(VENV)/.ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q --no-compile -e ".[dev]"
	touch $@
