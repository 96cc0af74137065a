PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal
EXTREME_TESTS := tests/base/test_extremes.py
USUAL_TESTS := --ignore tests/in_qgis --ignore $(EXTREME_TESTS)
PLAIN_PYTHON_TESTS := tests/search/test_terms.py tests/search/test_moves.py tests/hierarchy/test_worked_examples.py

.PHONY: demo test test-slow test-qgis check-kernels benchmarks

demo: .venv/installed
	$(BIN)/contigua demo --overwrite

test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(PYTEST) $(USUAL_TESTS) -m 'not slow'

test-slow: .venv/installed-test
	$(PYTEST) $(USUAL_TESTS) -m slow

# The plugin in a real QGIS. These tests skip if there is none.
test-qgis: .venv/installed-test
	$(PYTEST) tests/in_qgis

# Slower checks of the compiled code, which .ci/run makes after the tests.
check-kernels: .venv/installed-test
	NUMBA_BOUNDSCHECK=1 $(PYTEST) $(EXTREME_TESTS)
	NUMBA_DISABLE_JIT=1 $(PYTEST) $(PLAIN_PYTHON_TESTS)

benchmarks: .venv/installed-benchmark
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --prefer-binary --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --prefer-binary --editable '.[$*]'
	touch $@
