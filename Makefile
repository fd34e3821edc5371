# make demo   learns a policy for an example, and solves unseen instances with and without it
# make test   runs the tests, in Rust and in Python
# make lint   checks formatting, lints and types
# Nothing here needs root: what is missing goes into virtual environments in this folder.

PYTHON ?= python3
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
# Prerequisite of whatever needs a grounder: nothing if one is installed.
GROUNDER := $(if $(or $(DORS_GROUNDER),$(shell command -v gringo || command -v clingo)),,.venv/ready)
PYTHON_FILES = $(shell find examples benches python tests -name '*.py' -o -name '*.pyi')
CLINGO := 'clingo>=5.8,<5.9'
INSTALL := pip install --quiet --disable-pip-version-check

.PHONY: build demo test test-rust test-python lint clean

build:
	@echo "Waiting for the compiler. The first build takes a few minutes, most of them at the last crate."
	$(CARGO) build --release --locked

demo: build $(GROUNDER)
	PATH="$(TARGET)/release:$(CURDIR)/.venv/tools:$$PATH" PYTHON="$(PYTHON)" examples/demo.sh

test: test-rust test-python

# Installed programs come first on PATH; the clingo package stands in for gringo and clasp where they are missing.
test-rust: .venv/ready
	PATH="$$PATH:$(CURDIR)/.venv/tools" DORS_TEST_CLINGO='"$(CURDIR)/.venv/bin/python" -m clingo' \
		$(CARGO) test --locked --no-fail-fast

# The wheel is built as pip builds it from the sdist. These tests solve little, so it is not optimised.
test-python: .venv-dev/ready
	rm -rf "$(TARGET)/test-wheel"
	.venv-dev/bin/maturin sdist --out "$(TARGET)/test-wheel"
	PATH="$(CURDIR)/.venv-dev/bin:$$PATH" CARGO_TARGET_DIR="$(TARGET)" MATURIN_PEP517_ARGS='--profile dev -- -C opt-level=0' \
		pip wheel --quiet --no-deps --no-build-isolation --no-cache-dir -w "$(TARGET)/test-wheel" "$(TARGET)"/test-wheel/*.tar.gz
	.venv-dev/bin/$(INSTALL) --force-reinstall --no-deps "$(TARGET)"/test-wheel/*.whl
	.venv-dev/bin/pytest --quiet

lint: .venv-dev/ready
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --lib --features python -- -D warnings
	.venv-dev/bin/ruff format --check $(PYTHON_FILES)
	.venv-dev/bin/ruff check $(PYTHON_FILES)
	.venv-dev/bin/mypy $(PYTHON_FILES)

.venv/ready:
	@echo "Waiting for pip to put the clingo package into .venv."
	$(PYTHON) -m venv .venv
	.venv/bin/$(INSTALL) $(CLINGO)
	mkdir -p .venv/tools
	for mode in gringo clasp; do \
		printf '#!/bin/sh\nunset PYTHONUNBUFFERED\nexec "%s" -m clingo --mode=%s "$$@"\n' "$(CURDIR)/.venv/bin/python" $$mode > .venv/tools/$$mode; \
		chmod +x .venv/tools/$$mode; \
	done
	touch $@

.venv-dev/ready:
	$(PYTHON) -m venv .venv-dev
	.venv-dev/bin/$(INSTALL) $(CLINGO) ruff==0.17.8 mypy==2.5.0 'maturin>=1.13,<2' 'pytest>=8,<10'
	touch $@

clean:
	$(CARGO) clean
	rm -rf .venv .venv-dev
