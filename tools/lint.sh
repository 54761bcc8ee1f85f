#!/bin/sh
# Every linter, with warnings as errors. lintr needs gendet to be installed.
status=0
manifest="--manifest-path src/rust/Cargo.toml"
cargo fmt --all --check $manifest || status=1
# Without and with the AVX-512 kernels: configure picks either.
checked=$(cargo check -q --workspace --locked $manifest 2>&1) && [ -z "$checked" ] || { echo "$checked"; status=1; }
cargo clippy -q --workspace --all-targets --all-features --locked $manifest -- -D warnings || status=1
Rscript tools/structure.R || status=1
Rscript tools/lint.R || status=1
exit $status
