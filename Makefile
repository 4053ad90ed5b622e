PYTHON ?= python3
VENV ?= .venv
DIR ?= results/studies/lab-reactor
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: run open test test-slow test-all test-oldest lint bench docs

run: $(VENV)/.installed
	$(BIN)/heatfit run raw_data --out results

open: $(VENV)/.installed-ui
	test -d "$(DIR)" || test "$(origin DIR)" != file || $(BIN)/heatfit example results/studies
	$(BIN)/heatfit open "$(DIR)"

test: $(VENV)/.installed-dev
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/.installed-dev
	$(PYTEST) -m slow

test-all: $(VENV)/.installed-dev
	$(PYTEST)

test-oldest:
	$(PYTHON) -m venv .venv-oldest
	sed -n '/^dependencies/,/^\[project.scripts/s/^    "\(.*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > .venv-oldest/pins.txt
	PIP_CONSTRAINT=.venv-oldest/pins.txt $(MAKE) test-all VENV=.venv-oldest

bench: $(VENV)/.installed-dev
	$(BIN)/python tests/benchmarks/speed.py
	$(BIN)/python tests/benchmarks/refit.py
	$(BIN)/python tests/benchmarks/energy_balance.py
	$(BIN)/python tests/benchmarks/workbench.py

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings -D correctness -D suspicious pipeline
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed-docs
	$(BIN)/python -m sphinx --fail-on-warning --fresh-env --quiet docs site

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/.installed-ui: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e ".[ui]"
	touch $@ $(VENV)/.installed

$(VENV)/.installed-docs: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e ".[docs]"
	touch $@ $(VENV)/.installed

$(VENV)/.installed-dev: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ $(VENV)/.installed
