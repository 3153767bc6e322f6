VENV ?= .venv
BIN := $(VENV)/bin
# To choose another: make book PYTHON=python3.13. Later calls keep the one that made the environment.
PYTHON ?= $(if $(realpath $(BIN)/python),$(BIN)/python,python3)
OLDEST := $(shell sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
COMMA := ,
SAY_VERSION := -c 'import sys; print("%d.%d" % sys.version_info[:2])' 2>/dev/null
VERSION := $(shell $(PYTHON) $(SAY_VERSION))
READY := $(VENV)/.ready-$(VERSION)
# Removing the Python that made the environment leaves a dead link in it.
BROKEN := $(if $(realpath $(BIN)/python),,always)
# The matrices are small, so threads only get in each other's way.
export OMP_NUM_THREADS := 1

.PHONY: book pdf lab test test-install explore lint bench lock clean always

book: $(READY)
	$(BIN)/epimodels build

pdf: book
	$(BIN)/epimodels pdf

# The variable keeps a personal kernel called python3 from standing in for ours.
lab: $(READY)
	JUPYTER_PREFER_ENV_PATH=1 $(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks $(OPTIONS)

# By default the files with the fewest tests run last, and here those are the slowest.
test: lint book
	$(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder $(ONLY)

# Needs a package index: it installs the package into empty environments, without our pins.
test-install: $(READY)
	$(BIN)/pytest -n auto tests/install

explore: book
	$(BIN)/python -m tests.exploration $(ONLY)

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python -m tests.benchmarks $(ONLY)

lock: $(READY)
	$(BIN)/uv pip compile -q --universal --python-version $(OLDEST) --no-header --no-annotate \
		--all-extras pyproject.toml -o requirements.txt

clean:
	rm -rf _build

# Without bytecode, every notebook's kernel would compile SymPy and SciPy again.
$(READY): requirements.txt pyproject.toml $(BROKEN)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < ($(subst .,$(COMMA),$(OLDEST))))' 2>/dev/null || { \
		echo "The book needs Python $(OLDEST) or later, and $(PYTHON) is $(or $(VERSION),not there)." \
			"Install a newer one and name it, as in: make $(or $(MAKECMDGOALS),book) PYTHON=python$(OLDEST)" >&2; \
		exit 1; }
	@[ "$$($(BIN)/python $(SAY_VERSION))" = "$(VERSION)" ] || rm -f $(BIN)/python* $(VENV)/.ready-*
	[ -x $(BIN)/python ] && [ -x $(BIN)/pip ] || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q --disable-pip-version-check uv==0.13.15
	$(BIN)/uv pip install -q --python $(BIN)/python --compile-bytecode -r requirements.txt -e .
	$(BIN)/python -m compileall -q epimodels
	touch $@
