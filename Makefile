# make all [CONFIG=my.yaml] [JOBS=8]    compute and verify
# make plots | status | clean           for the same CONFIG
# make test | lint | mutants | lowest | crosscheck | bench [PARTS=...]

CONFIG ?= configs/paper.yaml
PYTHON ?= python3

VENV := .venv
SET_UP := $(PYTHON) pipeline/set_up_venv.py
MERTENS := $(VENV)/bin/python -m mertens
JOBS_FLAG := $(if $(JOBS),--jobs "$(JOBS)")
PYTEST := -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal
LOWEST := .cache/lowest

# Another mertens on the caller's path must not stand in for this one.
unexport PYTHONPATH

.PHONY: all plots status clean test lint mutants lowest crosscheck bench
.NOTPARALLEL:

all:
	@$(SET_UP)
	@$(MERTENS) run "$(CONFIG)" $(JOBS_FLAG) --verify

# Into the folder of results, under plots/. What is missing is computed first.
plots:
	@$(SET_UP) plot
	@$(MERTENS) run "$(CONFIG)" $(JOBS_FLAG) --plot

status:
	@$(SET_UP)
	@$(MERTENS) status "$(CONFIG)"

# Only the cached tails. Results stay.
clean:
	@$(SET_UP)
	@$(MERTENS) clean "$(CONFIG)"

test:
	@$(SET_UP) test
	$(VENV)/bin/python $(PYTEST)

lint:
	@$(SET_UP) test lint
	$(VENV)/bin/python -m ruff check .
	$(VENV)/bin/python -m ruff format --check .
	$(VENV)/bin/python -m mypy

mutants:
	@$(SET_UP) test
	$(VENV)/bin/python tests/mutants/run.py

# The tests, with each "NAME>=X" of pyproject.toml at exactly X.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[A-Za-z0-9_-]+>=[0-9.]+"' pyproject.toml | sed 's/"//g; s/>=/==/' > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		--only-binary :all: --constraint $(LOWEST)/pins.txt --editable ".[test]"
	$(LOWEST)/bin/python $(PYTEST)

crosscheck:
	@$(SET_UP)
	@$(MERTENS) run configs/paper.yaml --out .cache/crosscheck $(JOBS_FLAG)
	@$(MERTENS) verify .cache/crosscheck --recompute $(JOBS_FLAG)

bench:
	@$(SET_UP)
	@$(VENV)/bin/python benchmarks/against_peers.py $(PARTS)
