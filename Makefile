PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(shell grep -rlE '^@(kernel|routine|inlined|implements)|^def kernel' src --include='*.py')

.PHONY: demo test benchmarks

demo: .venv/installed .venv/kernels
	$(BIN)/contigua demo --overwrite

test: .venv/installed-test .venv/kernels
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/pytest -q -n auto --maxprocesses 4

benchmarks: .venv/installed-benchmark .venv/kernels
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@

# Numba's cache does not notice a change in a file that a cached kernel calls into.
.venv/kernels: $(KERNELS) | $(BIN)/python
	find src -name '*.nb[ic]' -delete
	touch $@
