#!/bin/sh
# Tries the build scripts against stand-ins for Rust, and for R and its compiler on Windows.
set -eu
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$stage/bin" "$stage/src/rust"
cp configure configure.win "$stage"
cp src/Makevars.in src/Makevars.win.in "$stage/src"
cp src/rust/build.sh "$stage/src/rust"
cd "$stage"
export PATH="$stage/bin:$PATH" R_HOME="$stage"
unset GENDET_TARGET_DIR CARGO_BUILD_TARGET

stand_in() {
  printf '#!/bin/sh\n%s\n' "$2" > "bin/$1"
  chmod +x "bin/$1"
}
stand_in rustc '[ "$1" = --print ] && echo "$R_HOME/$4" && exit; [ -n "$RUST" ] && echo "rustc $RUST"'
stand_in cargo '[ "$1" = build ] || exit 0
built=rust/scratch/target/$CARGO_BUILD_TARGET/release
mkdir -p "$built" && echo "built for $CARGO_BUILD_TARGET." > "$built/libgendet.a"'
stand_in Rscript 'echo "$ARCH"'
stand_in R 'echo "echo $COMPILER"'

status=0
expect() {
  output=$(sh -c "$2" 2>&1) || true
  case $output in
    *"$1"*) ;;
    *) printf '%s\nshould say "%s", but said:\n%s\n' "$2" "$1" "$output"; status=1 ;;
  esac
}
expect "rustup default stable" "RUST= sh configure"
expect "rustup update" "RUST=1.83.0 sh configure"
expect "left out" "RUST=1.84.0 sh configure"
expect "--features avx512" "RUST=1.100.0 sh configure && cat src/Makevars"

export RUST=1.90.0
expect "rustup target add x86_64-pc-windows-gnu\`" "ARCH=x86_64 COMPILER=gcc sh configure.win"
mkdir x86_64-pc-windows-gnu x86_64-pc-windows-gnullvm aarch64-pc-windows-gnullvm
windows="sh configure.win && cat src/Makevars.win"
expect "build.sh x86_64-pc-windows-gnu " "ARCH=x86_64 COMPILER=gcc $windows"
expect "build.sh x86_64-pc-windows-gnullvm " "ARCH=x86_64 COMPILER=clang $windows"
expect "build.sh aarch64-pc-windows-gnullvm " "ARCH=aarch64 COMPILER=clang $windows"

build="sh rust/build.sh '' && cat libgendet.a"
expect "built for ." "cd src; $build"
expect "built for some-target." "cd src; CARGO_BUILD_TARGET=some-target $build"
exit $status
