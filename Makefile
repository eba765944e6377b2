PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test check translations requirements

run: .venv/.installed
	$(BIN)/riskapp serve --demo $(ARGS)

test: .venv/.installed-dev
	$(BIN)/pytest -n 2 --dist worksteal --max-worker-restart 0 -rfEs $(ARGS)

check: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

translations: .venv/.installed-dev
	$(BIN)/pybabel compile --domain django --directory surveys/locale

# Pins the newest versions that pyproject.toml allows. Needs uv.
requirements:
	uv pip compile -q -U --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra sso \
		-o requirements.txt
	uv pip compile -q -U --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra dev \
		-c requirements.txt -o requirements-dev.txt

.venv/.installed: requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "riskapp needs Python 3.11 or newer.")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/.installed-dev: .venv/.installed requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
