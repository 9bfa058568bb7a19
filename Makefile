PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark docs

demo: .venv/.product
	$(BIN)/evapsim run cases/r134a_tape.toml --plot

test: .venv/.test
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.test
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/against_release.py
	$(BIN)/python benchmarks/table_scoring.py
	$(BIN)/python benchmarks/explorer.py

# The generated parts of the manual.
docs: .venv/.test
	$(BIN)/python scripts/model_table.py
	$(BIN)/python scripts/findings_page.py
	$(BIN)/python validation/regenerate.py
	$(BIN)/python scripts/draw_figures.py
	$(BIN)/python scripts/draw_explorer.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[$*]"
	touch $@
