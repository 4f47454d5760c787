# Everything uses the release profile, so that DataFusion is built once.
ELBOWROOM = cargo run --release --locked --quiet --

.PHONY: demo test test-page lint bench bench-nightly bench-route bench-plan

demo:
	cargo build --release --locked
	$(ELBOWROOM) demo derived/demo

# The tests on public data are reported as ignored unless ELBOWROOM_TEST_DATA names its folder.
test:
	cargo test --release --locked --workspace $(if $(ELBOWROOM_TEST_DATA),-- --include-ignored)

lint:
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings

bench: bench-nightly bench-route bench-plan

bench-nightly bench-route bench-plan: bench-%:
	cargo bench --locked --bench $*
