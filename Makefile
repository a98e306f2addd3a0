# The first interpreter that is new enough, unless one is named: make demo PYTHON=python3.12
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11 python3.14 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo install test lint validate chaos bench soak installs kafka schemas

demo: .venv/.product
	@$(BIN)/hazardline demo

install: .venv/.product

test: .venv/.tools
	$(BIN)/pytest -q --numprocesses 2 --dist loadfile -m "not slow"

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: .venv/.tools
	$(BIN)/python -m tests.validation

chaos: .venv/.tools
	$(BIN)/pytest -q -m slow
	$(BIN)/python -m tests.chaos

bench: .venv/.tools
	$(BIN)/python -m benchmarks

soak: .venv/.tools
	$(BIN)/python -m benchmarks.soak

installs: .venv/.tools
	$(BIN)/python -m tests.release.installs

kafka: .venv/.product
	@$(BIN)/hazardline broker

schemas: .venv/.product
	$(BIN)/python -m schemas.json_schema

.venv/.product: pyproject.toml constraints.txt
	@test -n "$(PYTHON)" || { echo "Hazardline needs Python 3.11 or later." >&2; exit 2; }
	@echo "Installing Hazardline into .venv"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(INSTALL) --editable .
	@touch $@

.venv/.tools: .venv/.product
	@echo "Installing the test tools into .venv"
	@$(INSTALL) --editable '.[dev]'
	@touch $@
