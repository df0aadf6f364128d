# `make help` lists the targets.

CONFIG ?= configs/paper.yaml
PYTHON ?= python3

VENV := .venv
SET_UP := $(PYTHON) pipeline/set_up_venv.py
MERTENS := $(VENV)/bin/python -m mertens
JOBS_FLAG := $(if $(JOBS),--jobs "$(JOBS)")
SEED ?= 1
COUNT ?= 200
# Without bytecode, each process that a test starts would compile the package again.
WITH_BYTECODE := PYTHONDONTWRITEBYTECODE=
PYTEST := -m pytest --numprocesses $(or $(JOBS),auto --maxprocesses 4) --dist worksteal
LOWEST := .cache/lowest

# Another mertens on the caller's path must not stand in for this one.
unexport PYTHONPATH

.PHONY: all help verify plots status clean lint lowest crosscheck bench
.PHONY: test test-quick test-long mutants mutants-random
.NOTPARALLEL:

all:
	@$(SET_UP)
	@$(MERTENS) run "$(CONFIG)" $(JOBS_FLAG) --verify

help:
	@echo 'make all             compute what CONFIG asks for, and verify it (the default)'
	@echo 'make verify          check the results of CONFIG, and compute nothing'
	@echo 'make plots           draw them, into plots/ in the folder of results'
	@echo 'make status          show what is done and what is missing'
	@echo 'make clean           delete the cached tails; the results stay'
	@echo 'make test            run all the tests'
	@echo 'make test-quick      run the short tests of the mathematics and the net'
	@echo 'make test-long       run the net with other examples: SEED=1, and COUNT=200 for each test'
	@echo 'make lint            run ruff and mypy'
	@echo 'make mutants         show that each error term is under test'
	@echo 'make mutants-random  try COUNT=200 edits drawn with SEED=1 from UNDER=terms, or IDS="ID ..."'
	@echo 'make lowest          run the tests with the lowest declared versions'
	@echo 'make crosscheck      compute the ranges of the paper by both methods'
	@echo 'make bench           measure the speed against the peers; PARTS=tables runs one part'
	@echo 'make help            show this list'
	@echo
	@echo 'Settings, as in: make all CONFIG=my.yaml JOBS=8 PYTHON=python3.12'

verify:
	@$(SET_UP)
	@$(MERTENS) verify --config "$(CONFIG)" $(JOBS_FLAG)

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
	@$(SET_UP) test mutants
	$(WITH_BYTECODE) $(VENV)/bin/python $(PYTEST)

test-quick:
	@$(SET_UP) test
	$(WITH_BYTECODE) $(VENV)/bin/python $(PYTEST) --quick

test-long:
	@$(SET_UP) test
	NET_SEED="$(SEED)" NET_COUNT="$(COUNT)" $(WITH_BYTECODE) $(VENV)/bin/python $(PYTEST) tests/net

lint:
	@$(SET_UP) test lint
	$(VENV)/bin/python -m ruff check .
	$(VENV)/bin/python -m ruff format --check .
	$(VENV)/bin/python -m mypy

mutants:
	@$(SET_UP) test
	$(VENV)/bin/python tests/mutants/run.py $(JOBS_FLAG)

mutants-random:
	@$(SET_UP) test mutants
	$(VENV)/bin/python tests/mutants/at_random.py --seed "$(SEED)" --count "$(COUNT)" \
		--under "$(UNDER)" $(JOBS_FLAG) $(IDS)

# The tests, with each "NAME>=X" of pyproject.toml at exactly X.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[A-Za-z0-9_-]+>=[0-9.]+"' pyproject.toml | sed 's/"//g; s/>=/==/' > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		--only-binary :all: --constraint $(LOWEST)/pins.txt --editable ".[test]"
	$(WITH_BYTECODE) $(LOWEST)/bin/python $(PYTEST)

crosscheck:
	@$(SET_UP)
	@$(MERTENS) run configs/paper.yaml --out .cache/crosscheck $(JOBS_FLAG)
	@$(MERTENS) verify .cache/crosscheck --recompute $(JOBS_FLAG)

bench:
	@$(SET_UP) cluster
	@$(VENV)/bin/python benchmarks/against_peers.py $(PARTS)
