#!/bin/sh
# Builds libgendet.a in src/, where Makevars calls this.
# Usage: build.sh TARGET [cargo flags], where an empty TARGET leaves the choice to cargo.
# GENDET_TARGET_DIR names a build folder to keep between installs.
set -e
target=$1
shift
scratch="$(pwd)/rust/scratch"
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch"

# The CRAN tarball carries its crates, and may neither use the network nor write under $HOME.
if [ -f rust/vendor.tar.xz ] && [ -z "$GENDET_TARGET_DIR" ]; then
  (cd "$scratch" && tar -xf ../vendor.tar.xz)
  export CARGO_HOME="$scratch/home"
  set -- "$@" --offline -j 2 --config 'source.crates-io.replace-with="vendored"' \
    --config 'source.vendored.directory="rust/scratch/vendor"'
fi

target_dir=${GENDET_TARGET_DIR:-$scratch/target}
# Cargo adds a folder for a target, which CARGO_BUILD_TARGET or its settings may also name.
rm -f "$target_dir/release/libgendet.a" "$target_dir"/*/release/libgendet.a
cargo build --lib --release --locked --manifest-path rust/Cargo.toml \
  --target-dir "$target_dir" ${target:+--target "$target"} "$@"
for built in "$target_dir/release/libgendet.a" "$target_dir"/*/release/libgendet.a; do
  if [ -f "$built" ]; then cp "$built" .; fi
done
