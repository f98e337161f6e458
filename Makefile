# docs/development.md says what each target needs.

.PHONY: build test test-pure test-python lint interop bench

# Every Python source outside the package: by its name, or by its first line.
PYTHON_SOURCES = $(sort $(shell find bench examples interop -name '*.py'; grep -rlI '^.!.*python' bench examples interop))

# Sets the release build's dependencies under a crate with self-checks. Its programs go to a folder of their own, so
# that they never replace the release binary.
TARGET = $(abspath $(or $(CARGO_TARGET_DIR),target))
CHECKED = --locked --release --config .cargo/checked.toml --config 'build.build-dir="$(TARGET)"' --target-dir '$(TARGET)/checked'
BINDINGS = --manifest-path python/Cargo.toml

build:
	cargo build --release --locked

# The unit tests run with self-checks, and the others on the release build, which spares a third compilation.
# With ARGS, as in `make test ARGS='--test cli batch'`, only those tests run, all with self-checks.
test:
ifdef ARGS
	cargo test $(CHECKED) $(ARGS)
else
	cargo test $(CHECKED) --lib
	cargo test --locked --release --test '*'
	cargo test --locked --release --doc
endif

test-pure:
	CC=false CXX=false cargo test $(CHECKED) --no-default-features

# The wheel shares the release build's dependencies, and is unpacked there, so that no environment is changed.
test-python: export PYTHONPATH = $(TARGET)/python/installed
test-python: build
	rm -rf '$(TARGET)/python'
	maturin build --release --locked $(BINDINGS) --target-dir '$(TARGET)' --out '$(TARGET)/python'
	python3 -m pip install --quiet --no-index --target "$$PYTHONPATH" '$(TARGET)'/python/*.whl
	python3 -m mypy.stubtest --mypy-config-file mypy.ini hedonash._native
	HEDONASH='$(TARGET)/release/hedonash' python3 -m pytest --quiet python/tests

lint:
	cargo fmt --check
	cargo clippy $(CHECKED) --all-targets -- --deny warnings
	cargo clippy $(CHECKED) --all-targets --no-default-features -- --deny warnings
	RUSTDOCFLAGS='--deny warnings' cargo doc $(CHECKED) --lib --no-deps --document-private-items
	cargo fmt --check $(BINDINGS)
	cargo clippy $(CHECKED) $(BINDINGS) --no-default-features -- --deny warnings
	ruff check $(PYTHON_SOURCES) python
	mypy --strict python/hedonash python/examples
	for source in $(PYTHON_SOURCES); do mypy --strict $$source || exit; done

interop:
	interop/run

bench:
	bench/run
