PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock --editable

.PHONY: demo test

demo: .venv/installed
	$(BIN)/litreview run

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.venv/installed: pyproject.toml requirements.lock | .venv
	$(INSTALL) .
	touch $@

.venv/installed-dev: pyproject.toml requirements.lock | .venv
	$(INSTALL) ".[dev]"
	touch $@ .venv/installed

.venv:
	$(PYTHON) -m venv .venv
