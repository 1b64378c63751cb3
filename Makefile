PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-long lint reproduce

demo: .venv/installed
	$(BIN)/decide run studies/demo/study.toml --out out

test: .venv/installed-test
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not long"

test-long: .venv/installed-test
	$(BIN)/pytest -q -n 2 --dist worksteal -m long

reproduce: .venv/installed
	$(BIN)/python studies/theses/reproduce.py

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install -q -e ".[$*]"
	touch $@
