PYTHON ?= python3
BIN := .venv/bin
# One more worker than CI has cores, since the tests of browsers and servers often wait.
PYTEST := $(BIN)/pytest -q -n 3 --dist loadgroup
DEMO := $(BIN)/gasledger --db demo.db

# Otherwise each of pytest's workers compiles every test file again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo quick test lint messages serve bench soak

demo: .venv/installed
	$(DEMO) demo

quick: lint
	$(PYTEST) -m "not slow" $(OPTIONS)

test: lint
	$(PYTEST) $(OPTIONS)

lint: .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python -m compileall -q src projections

messages: .venv/installed-for-tests
	$(BIN)/python -m tools.messages

serve: .venv/installed
	@$(DEMO) demo > /dev/null 2>&1 || $(DEMO) demo
	@# Neither user may have been added by the other, or one could not approve for the other.
	@for name in demo approver; do \
		$(DEMO) --by make user add $$name --role admin 2> /dev/null || $(DEMO) --by make user password $$name; \
	done
	$(DEMO) serve

bench: .venv/installed-for-tests
	$(BIN)/python -m compileall -q src projections
	$(BIN)/python -m benchmarks.run $(OPTIONS)

soak: .venv/installed-for-tests
	$(BIN)/python -m tests.soak $(OPTIONS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e .
	touch $@

.venv/installed-for-tests: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e '.[dev]'
	touch $@ .venv/installed
