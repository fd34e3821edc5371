# make demo   learns a policy for an example, and solves unseen instances with and without it
# make test   runs the tests
# make lint   checks formatting, lints and types
# Nothing here needs root: what is missing goes into virtual environments in this folder.

PYTHON ?= python3
CARGO ?= cargo
BINARIES := $(abspath $(or $(CARGO_TARGET_DIR),target))/release
# Prerequisite of whatever needs a grounder: nothing if one is installed.
GROUNDER := $(if $(or $(DORS_GROUNDER),$(shell command -v gringo || command -v clingo)),,.venv/ready)
PYTHON_FILES = $(shell find examples benches tests -name '*.py' 2>/dev/null)

.PHONY: build demo test lint clean

build:
	$(CARGO) build --release --locked

demo: build $(GROUNDER)
	PATH="$(BINARIES):$(CURDIR)/.venv/tools:$$PATH" PYTHON="$(PYTHON)" examples/demo.sh

# Installed programs come first on PATH; the clingo package stands in for gringo and clasp where they are missing.
test: .venv/ready
	PATH="$$PATH:$(CURDIR)/.venv/tools" DORS_TEST_CLINGO='"$(CURDIR)/.venv/bin/python" -m clingo' \
		$(CARGO) test --locked --no-fail-fast

lint: .venv-lint/ready
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	.venv-lint/bin/ruff format --check $(PYTHON_FILES)
	.venv-lint/bin/ruff check $(PYTHON_FILES)
	.venv-lint/bin/mypy --strict $(PYTHON_FILES)

.venv/ready:
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --disable-pip-version-check 'clingo>=5.8,<5.9'
	mkdir -p .venv/tools
	for mode in gringo clasp; do \
		printf '#!/bin/sh\nexec "%s" -m clingo --mode=%s "$$@"\n' "$(CURDIR)/.venv/bin/python" $$mode > .venv/tools/$$mode; \
		chmod +x .venv/tools/$$mode; \
	done
	touch $@

.venv-lint/ready:
	$(PYTHON) -m venv .venv-lint
	.venv-lint/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0
	touch $@

clean:
	$(CARGO) clean
	rm -rf .venv .venv-lint
