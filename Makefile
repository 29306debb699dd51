PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest -q -p no:cacheprovider
SOLVER_TESTS := tests/planarsp
VECTOR_TESTS := tests/monge/test_dense.py tests/ddg/test_elimination.py \
	"tests/ddg/test_products.py::test_products_leave_the_shortcuts_of_dense_merges[ragged]" \
	tests/ddg/test_hubs.py::test_all_pairs_are_right_at_every_depth \
	tests/planarsp/test_oracle.py::test_pairs_that_climb_together_get_the_bits_of_those_alone

.PHONY: demo test test-solvers test-rest test-all test-checked test-kernels test-bounds test-generic
.PHONY: lint docs bench clean

demo: .venv/installed-plot
	$(BIN)/planarsp sssp data/hills.csv --positions data/hills_positions.csv \
		--source Summit --target Harbour --plot demo.png

# Two parts, which `make -j2` runs side by side.
test: test-solvers test-rest

test-solvers: .venv/installed-test
	$(PYTEST) -m "not slow" $(SOLVER_TESTS)

test-rest: .venv/installed-test
	$(PYTEST) -m "not slow" $(addprefix --ignore=,$(SOLVER_TESTS))

test-all: .venv/installed-test
	$(PYTEST)

test-checked: .venv/installed-test
	NUMBA_BOUNDSCHECK=1 $(PYTEST) -m "not process"

test-kernels: test-bounds test-generic

# With bounds checks, the kernels that take their indices from a file.
test-bounds: .venv/installed-test
	NUMBA_BOUNDSCHECK=1 $(PYTEST) -m "not process" tests/planarsp/test_saved.py tests/formats/test_text_files.py

# The vector kernels, for a processor without wide vectors.
test-generic: .venv/installed-test
	NUMBA_CPU_NAME=generic $(PYTEST) $(VECTOR_TESTS)

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-test
	$(BIN)/python docs/build_reference.py

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info demo.png

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
