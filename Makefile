PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Set LITHP to use a binary other than the release build, which is then not built.
BINARY := $(if $(LITHP),,build)

.PHONY: lab build test lint notebooks bench requirements

lab: $(BINARY) $(VENV)/lab.installed
	"$(or $(LITHP),target/release/lithp)" install --prefix "$(VENV)"
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) $(ARGS) notebooks/01-tour.ipynb

build:
	cargo build --release --locked --target-dir target

test: lint $(BINARY)
	cargo test --workspace --locked
	$(BIN)/pytest $(ARGS)

lint: $(VENV)/dev.installed node_modules/.installed
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	npm run --silent lint

# All of them, or: make notebooks ARGS=notebooks/01-tour.ipynb
notebooks: $(BINARY) $(VENV)/lab.installed
	$(BIN)/python -m tools.notebooks $(ARGS)

# Every section, or: make bench ARGS="peers memory"
bench: $(BINARY) $(VENV)/lab.installed
	$(BIN)/python -m bench $(ARGS)

# Pins the dependency groups of pyproject.toml. Needs uv.
requirements:
	$(PIN) --group dev --output-file requirements/dev.txt
	$(PIN) --group lab --constraint requirements/dev.txt --output-file requirements/lab.txt
PIN = uv pip compile --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make requirements"

$(VENV)/%.installed: requirements/%.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement $<
	touch $@

# Only the linters of the browser code need Node.
node_modules/.installed: package-lock.json
	npm ci --silent
	touch $@
