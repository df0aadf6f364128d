# make all [CONFIG=my.yaml] [JOBS=8]    compute and verify
# make test | lint | crosscheck | bench | status | clean

CONFIG ?= configs/paper.yaml
PYTHON ?= python3

VENV := .venv
MERTENS := $(VENV)/bin/mertens
JOBS_FLAG := $(if $(JOBS),--jobs "$(JOBS)")
INSTALL := $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: all test lint crosscheck bench status clean
.NOTPARALLEL:

all: $(VENV)/has-mertens
	@$(MERTENS) run "$(CONFIG)" $(JOBS_FLAG) --verify

test: $(VENV)/has-test
	$(VENV)/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/has-test $(VENV)/has-lint
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

crosscheck: $(VENV)/has-mertens
	@$(MERTENS) run configs/paper.yaml --out .cache/crosscheck $(JOBS_FLAG)
	@$(MERTENS) verify .cache/crosscheck --recompute $(JOBS_FLAG)

bench: $(VENV)/has-mertens
	@$(VENV)/bin/python benchmarks/against_peers.py

status: $(VENV)/has-mertens
	@$(MERTENS) status "$(CONFIG)"

# Only the cached tails. Results stay.
clean: $(VENV)/has-mertens
	@$(MERTENS) clean "$(CONFIG)"

$(VENV)/has-mertens: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"mertens needs Python 3.11 or later: name one, as in make all PYTHON=python3.12")'
	@echo "setting up $(VENV)"
	@$(PYTHON) -m venv $(VENV)
	@$(INSTALL) .
	@$(VENV)/bin/python -m compileall -q pipeline
	@touch $@

$(VENV)/has-test $(VENV)/has-lint: $(VENV)/has-%: $(VENV)/has-mertens
	@echo "installing the extra '$*'"
	@$(INSTALL) ".[$*]"
	@touch $@
