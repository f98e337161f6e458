# docs/development.md says what each target needs.

.PHONY: build test lint interop bench

# Every Python source: by its name, or by its first line.
PYTHON_SOURCES = $(sort $(shell find bench examples interop -name '*.py'; grep -rlI '^.!.*python' bench examples interop))

build:
	cargo build --release --locked

test:
	cargo test --locked

lint:
	cargo fmt --check
	cargo clippy --locked --all-targets -- --deny warnings
	RUSTDOCFLAGS='--deny warnings' cargo doc --locked --lib --no-deps --document-private-items
	ruff check $(PYTHON_SOURCES)
	for source in $(PYTHON_SOURCES); do mypy --strict $$source || exit; done

interop:
	interop/run

bench:
	bench/run
