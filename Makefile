PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
DATA ?= data
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint bench bench-scale dictionary pins

demo: $(VENV)/runtime-installed
	$(BIN)/passthrough demo

test: $(VENV)/dev-installed
	$(BIN)/python -m pytest -n auto $(TESTS)

lint: $(VENV)/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/runtime-installed
	$(BIN)/python -m bench --data $(DATA)

bench-scale: $(VENV)/runtime-installed
	$(BIN)/python -m bench.scale --data $(DATA)

dictionary: $(VENV)/runtime-installed
	$(BIN)/python -m warehouse.pipeline.dictionary docs/reference/data-dictionary.md

# Needs uv. The runtime pins are a subset of the development ones.
pins:
	uv pip compile pyproject.toml --extra dev $(PIN) -o requirements-dev.txt
	uv pip compile pyproject.toml -c requirements-dev.txt $(PIN) -o requirements.txt
PIN = --quiet --universal --python-version 3.11 --no-header --no-annotate

$(VENV)/runtime-installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -r requirements.txt
	$(INSTALL) --no-deps --editable .
	touch $@

$(VENV)/dev-installed: $(VENV)/runtime-installed requirements-dev.txt
	$(INSTALL) -r requirements-dev.txt
	touch $@
