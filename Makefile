PYTHON ?= python3
BIN := .venv/bin
SAMPLES := $(BIN)/thermlog run sample_logs --tops sample_logs/tops.csv

.PHONY: demo test lint regression expected reference fit benchmark

demo: .venv/installed
	$(SAMPLES) --verbose
	$(BIN)/thermlog report thermlog_out --quiet
	$(BIN)/thermlog run sample_field --tops sample_field/tops.csv --lithology sample_field/mud_log.csv --wells sample_field/well_facts.csv -o field_out
	$(BIN)/thermlog heatflow field_out --field --temperature sample_field/readings.csv --at 2000
	$(BIN)/thermlog predict field_out --wells sample_field/planned.csv
	@$(BIN)/thermlog report field_out --quiet

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --dist loadgroup

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/mypy --strict thermlog
	$(BIN)/lint-imports

regression: build/samples
	$(BIN)/thermlog compare sample_logs/expected build/samples

expected: build/samples
	rm -f sample_logs/expected/*.las
	cp build/samples/*.las sample_logs/expected/

reference: .venv/installed
	$(BIN)/python tests/reference.py
	$(BIN)/python tests/pictures.py
	$(BIN)/python tests/validation_picture.py

fit: .venv/installed-dev
	$(BIN)/python tests/fit_model.py --write

benchmark: .venv/installed
	$(BIN)/python tests/benchmarks/benchmark.py $(CASES)

.PHONY: build/samples
build/samples: .venv/installed
	rm -rf $@
	$(SAMPLES) --no-plots --quiet -o $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev,cluster]"
	touch $@ .venv/installed
