PYTHON ?= python3
BIN := .venv/bin
PACKAGES := --quiet --constraint requirements.txt --editable
# uv is several times faster. pip stands in where only it knows the way to the packages.
fetch = $(BIN)/uv pip install --python .venv --compile-bytecode $(PACKAGES) $(1) || $(BIN)/pip install $(PACKAGES) $(1)
LOCK := $(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-header --quiet

.PHONY: install demo test lint lock messages

install: .venv/installed

.venv/installed: .venv/runs
	$(call fetch,'.[dev]')
	touch $@

# All that the demo needs, without the development tools.
.venv/runs: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "FairFeed needs Python 3.11+: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint requirements.txt uv
	$(call fetch,.)
	touch $@

demo: .venv/runs
	$(BIN)/fairfeed demo $(ARGS)

# Three processes even on two cores, since some tests mostly wait.
# Many tests start a program, which should neither compile its source again nor spin spare threads.
test: install
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 3 --dist loadgroup --no-loadscope-reorder $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/fairfeed makemigrations --check --dry-run --settings tests.settings
	$(BIN)/fairfeed spectacular --validate --fail-on-warn --settings tests.settings > /dev/null

# Pins that still satisfy pyproject.toml are kept. For newer ones: make lock ARGS=--upgrade
lock:
	$(LOCK) --output-file requirements.txt $(ARGS)

# Collects citizens' strings into fairfeed_web/locale/ and compiles what is translated. Needs GNU gettext.
messages: install
	$(BIN)/fairfeed makemessages --exclude de --no-location --no-obsolete --no-wrap --ignore tests --ignore benchmarks
	$(BIN)/fairfeed makemessages --locale de --staff --no-location --no-obsolete --no-wrap --ignore tests --ignore benchmarks
	$(BIN)/fairfeed compilemessages --ignore .venv
