PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Set LITHP to use a binary other than the release build, which is then not built.
BINARY := $(if $(LITHP),,build)

.PHONY: lab site wheels build check test lint notebooks bench requirements

lab: $(BINARY) $(VENV)/lab.installed
	"$(or $(LITHP),target/release/lithp)" install --prefix "$(VENV)"
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) $(ARGS) notebooks/01-tour.ipynb

# The course, or a folder of your own: make site NOTEBOOKS=DIR ARGS="--first intro.ipynb"
site: $(VENV)/site.installed
	$(BIN)/python -m tools.site "$(or $(NOTEBOOKS),notebooks)" $(ARGS)

# Every platform's and lithp-site, or: make wheels ARGS="windows-x86_64 site"
wheels: $(VENV)/wheels.installed
	$(BIN)/python -m tools.wheels $(ARGS)

build:
	cargo build --release --locked --target-dir target

# The daily loop: the Rust alone, without a release build or a browser.
check:
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo test --locked

test: lint $(BINARY)
	cargo test --locked
	$(BIN)/pytest --numprocesses 3 --dist loadfile $(ARGS)

lint: $(VENV)/dev.installed web/node_modules/.installed
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	npm --prefix web run --silent lint

# All of them, or: make notebooks ARGS=notebooks/01-tour.ipynb
notebooks: $(BINARY) $(VENV)/lab.installed
	$(BIN)/python -m tools.notebooks $(ARGS)

# Every section, or: make bench ARGS="peers memory"
bench: $(BINARY) $(VENV)/dev.installed
	$(BIN)/python -m tools.bench $(ARGS)

# Pins the dependency groups of pyproject.toml. Needs uv.
requirements:
	$(PIN) --group dev --output-file tools/requirements/dev.txt
	for group in lab site wheels; do \
		$(PIN) --group $$group --constraint tools/requirements/dev.txt --output-file tools/requirements/$$group.txt || exit; \
	done
PIN = uv pip compile --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make requirements"

$(VENV)/%.installed: tools/requirements/%.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement $<
	touch $@

# Only the linters of the browser code need Node.
web/node_modules/.installed: web/package-lock.json
	npm --prefix web ci --silent
	touch $@
