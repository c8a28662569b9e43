PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: reports test test-install app lab lint bench refresh lock

reports: $(READY)
	$(BIN)/reproduce

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --dist loadscope

test-install: $(READY)
	$(BIN)/pytest --numprocesses 2 -m install tests/test_install.py

app: $(READY)
	$(BIN)/reproduce app $(ARGS)

lab: $(READY)
	$(BIN)/jupyter lab notebooks $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(INSTALL) --requirement benchmarks/requirements.txt --constraint requirements.txt
	$(BIN)/python -m benchmarks $(CASES)

refresh: $(READY)
	$(BIN)/python -m helpers.pipeline.cli.refresh $(PAPERS)

lock: $(READY)
	$(LOCK) pyproject.toml --all-extras --group lint --output-file requirements.txt
	$(LOCK) --group bench --constraint requirements.txt --output-file benchmarks/requirements.txt

$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(INSTALL) --requirement requirements.txt --editable . \
		|| $(BIN)/python -m pip install --quiet --requirement requirements.txt --editable .
	@touch $@
