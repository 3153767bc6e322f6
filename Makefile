BIN := .venv/bin
# The matrices are small, so threads only get in each other's way.
export OMP_NUM_THREADS := 1

.PHONY: book test test-install lint bench lock clean

book: .venv/.ok
	$(BIN)/epimodels build

test: lint book
	$(BIN)/pytest -n auto --dist loadfile

# Needs a package index: it installs the package into empty environments, without our pins.
test-install: .venv/.ok
	$(BIN)/pytest tests/install

lint: .venv/.ok
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: .venv/.ok
	$(BIN)/python -m tests.benchmarks $(ONLY)

lock: .venv/.ok
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		--all-extras pyproject.toml -o requirements.txt

clean:
	rm -rf _build

# Without bytecode, every notebook's kernel would compile SymPy and SciPy again.
.venv/.ok: requirements.txt pyproject.toml
	python3 -m venv .venv
	$(BIN)/python -m pip install -q --disable-pip-version-check uv==0.13.15
	$(BIN)/uv pip install -q --python .venv --compile-bytecode -r requirements.txt -e .
	touch $@
