# Needs Python 3.11 or later. Everything else is installed into .venv on first use.

VENV ?= .venv
BIN = $(VENV)/bin
NEW_ENOUGH = -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11 python; do \
	$$python $(NEW_ENOUGH) && echo $$python && break; done)
SUBMISSIONS ?= submissions
GRADES ?= grades.csv
REPOSITORY =
BRANCH =
# These start a browser or many kernels. `make test ALL=1`, which CI runs, includes them.
SLOW = tests/browser tests/site tests/grading/test_assignments.py \
	tests/grading/test_bad_submissions.py tests/grading/test_whole_class.py

export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: help install compile lab test lint notebooks assignments grade site bench

help:
	@echo "make lab          open the lessons in JupyterLab"
	@echo "make test         run the tests and the lessons; ALL=1 adds the slow tests"
	@echo "make lint         run ruff, mypy and import-linter"
	@echo "make notebooks    refresh the lessons' stored outputs"
	@echo "make assignments  generate the student copies"
	@echo "make grade        grade the folder SUBMISSIONS=$(SUBMISSIONS) into GRADES=$(GRADES)"
	@echo "make site         build a static site in build/site; REPOSITORY=OWNER/REPO adds buttons"
	@echo "make bench        run the benchmarks"
	@echo "ARGS=... is passed on, as in: make lab ARGS=--no-browser"

$(BIN)/pip:
	@"$(PYTHON)" $(NEW_ENOUGH) || \
		{ echo "kmodal needs Python 3.11 or later. Name one: make PYTHON=/path/to/python"; exit 1; }
	"$(PYTHON)" -m venv $(VENV)

# uv is much faster, but does not read pip's settings for mirrors and proxies.
$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -q --disable-pip-version-check uv \
		&& $(BIN)/uv pip install -q --compile-bytecode -p $(BIN)/python -e ".[test]" \
		|| $(BIN)/python -m pip install -e ".[test]"
	@touch $@

install: $(VENV)/installed

compile: install
	@echo "Compiling with numba, which takes about half a minute the first time."
	@$(BIN)/python -m kmodal._warm

lab: compile
	$(BIN)/python -m kmodal lab notebooks $(ARGS)

# A notebook's cells share a kernel, so each file stays on one worker. In their own order the slow
# files come early, and no worker is left alone with one at the end.
test: compile
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
		$(BIN)/python -m pytest --nbval -n auto --maxprocesses 4 --dist loadfile \
		--no-loadscope-reorder $(if $(ALL),,$(addprefix --ignore=,$(SLOW))) $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

notebooks: compile
	$(BIN)/python tools/refresh_notebooks.py $(ARGS)

assignments: install
	$(BIN)/python tools/make_assignments.py $(ARGS)

grade: compile
	$(BIN)/python tools/grade.py "$(SUBMISSIONS)" "$(GRADES)" $(ARGS)

site: compile
	$(BIN)/python tools/make_site.py --repository "$(REPOSITORY)" --branch "$(BRANCH)" $(ARGS)

bench: compile
	$(BIN)/python -m pip install -q --disable-pip-version-check -e ".[bench]"
	for script in benchmarks/[!_]*.py; do echo "$$script"; $(BIN)/python $$script || exit; done
