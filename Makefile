# The first Python on PATH that is new enough; override with `make PYTHON=...`.
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin

.PHONY: bench demo test lint netlists ngspice

demo: .venv/product ngspice
	$(BIN)/groundckt run cases/substation-230kv.toml --out out

test: .venv/dev lint
	@sh .ci/install-system-packages gnucap gnucap-default-plugins0 chromium
	$(BIN)/pytest -q -n 2

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

netlists: .venv/product ngspice
	$(BIN)/python netlists/generate.py

bench: .venv/product ngspice
	$(BIN)/python benchmarks/run.py

ngspice:
	@sh .ci/install-system-packages

.venv/product: pyproject.toml
	@test -n "$(PYTHON)" || { echo "Python 3.11 or later is needed: see python.org/downloads"; exit 1; }
	$(PYTHON) -m venv .venv || { echo "On Debian or Ubuntu: sudo apt install python3-venv"; exit 1; }
	$(BIN)/pip install -q -e .
	@touch $@

.venv/dev: .venv/product
	$(BIN)/pip install -q -e ".[dev]"
	@touch $@
