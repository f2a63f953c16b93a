PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000
BIN := .venv/bin
INSTALL := PIP_CONSTRAINT="$$PIP_CONSTRAINT constraints.txt" $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint test-slow test-exhaustive test-install test-compatibility bench soak fuzz

run: .venv/.run
	@exec $(BIN)/ra serve --demo --host $(HOST) --port $(PORT)

test: .venv/.test
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	set -e; export RA_DATA_DIR=$$(mktemp -d); trap 'rm -rf "$$RA_DATA_DIR"' EXIT; \
		$(BIN)/mypy; $(BIN)/lint-imports; $(BIN)/ra makemigrations --check --dry-run

test-slow: .venv/.test
	$(BIN)/pytest -m slow -n 2 --dist loadgroup $(ARGS)

test-exhaustive: .venv/.test
	$(BIN)/pytest -m exhaustive -n 2 $(ARGS)

test-install: .venv/.test
	$(BIN)/pytest -m packaging $(ARGS)

test-compatibility: .venv/.test
	$(BIN)/pytest -m compatibility $(ARGS)

bench: .venv/.test
	$(BIN)/pytest -m benchmark -s $(ARGS)

soak: .venv/.test
	$(BIN)/pytest -m soak -s $(ARGS)

fuzz: .venv/.test .venv/.fuzz
	$(BIN)/python -m tests.fuzz $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Python 3.11 or later is needed; name one with PYTHON=")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv"
	@$(INSTALL) --editable .
	@touch $@

.venv/.test .venv/.lint .venv/.fuzz: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing the $* tools into .venv"
	@$(INSTALL) --editable ".[$*]"
	@touch $@ .venv/.run
