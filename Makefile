PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: install demo up test test-stack lint check-wheel bench docs requirements

install: $(INSTALLED)

$(INSTALLED): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.txt -e .
	$(BIN)/python -m compileall -q include dags plugins
	touch $@

demo: install
	@$(BIN)/sharedprint demo

up: install
	@$(BIN)/sharedprint up

test: install
	$(BIN)/pytest -m "not stack" -n auto --maxprocesses 4 --dist loadfile

test-stack: install
	$(BIN)/pytest -m stack

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check-wheel: install
	.ci/check-wheel

bench: install
	$(BIN)/python -m bench $(BENCH)

docs: install
	$(BIN)/python -m docs.generate

requirements: install
	$(BIN)/uv pip compile --quiet --all-extras --no-header --no-annotate pyproject.toml -o requirements.txt
