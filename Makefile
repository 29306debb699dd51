PYTHON ?= python3
BIN := .venv/bin
VECTOR_TESTS := tests/monge/test_dense.py tests/ddg/test_elimination.py tests/ddg/test_products.py \
	tests/planarsp/test_cycles.py::test_cycles_where_fronts_are_shared_among_threads \
	tests/ddg/test_hubs.py::test_all_pairs_are_right_at_every_depth \
	tests/planarsp/test_oracle.py::test_pairs_that_climb_together_get_the_bits_of_those_alone

.PHONY: demo test test-checked test-kernels lint docs bench clean

demo: .venv/installed-plot
	$(BIN)/planarsp sssp data/hills.csv --positions data/hills_positions.csv \
		--source Summit --target Harbour --plot demo.png

test: .venv/installed-test
	$(BIN)/python -m pytest -q

test-checked: .venv/installed-test
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m pytest -q -m "not process"

# The kernels with bounds checks, and the vector ones for a processor without wide vectors.
test-kernels: .venv/installed-test
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m pytest -q -p no:cacheprovider $(VECTOR_TESTS) \
		tests/monge/test_minima.py tests/separators tests/ddg/test_views.py -k "not floats and not union"
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m pytest -q -p no:cacheprovider -m "not process" \
		tests/planarsp/test_saved.py tests/planarsp/test_oracle_states.py
	NUMBA_CPU_NAME=generic $(BIN)/python -m pytest -q -p no:cacheprovider $(VECTOR_TESTS)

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
