#!/bin/sh
# Tries gendet on other platforms, from one x86-64 Linux machine.
# Usage: portability.sh [LEG ...], from the project's root. The legs, by default all, are:
#   current   builds and tests on current R, with the oldest Rust and a current future
#   arm       runs the core's tests on ARM under qemu; FILTER picks tests by name
#   systems   type-checks for Windows and macOS
#   workflow  lints the GitHub Actions workflow
# GENDET_PLATFORMS names the folder that keeps the toolchains and builds between runs.
set -eu
home=${GENDET_PLATFORMS:-$PWD/.work/platforms}
legs=${*:-current workflow arm systems}
manifest="--manifest-path src/rust/Cargo.toml"

current_packages="r-base=4.5 rust=1.84 r-bit64 r-callr r-cli r-clue r-data.table r-future r-gmp
  r-knitr r-matrix r-readr r-readxl r-rlang r-testthat r-tibble r-withr"
# conda-forge has no other targets for Rust 1.84.
cross_packages="rust=1.94.0 rust-std-aarch64-unknown-linux-gnu=1.94.0
  rust-std-aarch64-apple-darwin=1.94.0 rust-std-x86_64-pc-windows-msvc=1.94.0 actionlint"

# Puts an environment first on PATH, and makes it unless it has just these packages.
use() {
  prefix=$home/$1
  if [ "$(cat "$prefix/packages" 2>/dev/null)" != "$2" ]; then
    for try in 1 2 3; do
      rm -rf "$prefix"
      # A cache of its own, since micromamba locks it.
      micromamba create -q -y -r "$prefix-cache" -p "$prefix" --override-channels -c conda-forge $2 && break
      [ $try != 3 ] || return 1
      sleep 10
    done
    rm -rf "$prefix-cache"
    echo "$2" > "$prefix/packages"
  fi
  export PATH="$prefix/bin:$PATH" CARGO_TARGET_DIR="$prefix-build" CARGO_INCREMENTAL=0
  export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=gcc CARGO_PROFILE_DEV_DEBUG=false
}

current() {
  use current "$current_packages"
  # Conda's own activation sets CARGO_BUILD_TARGET too. Light optimisation halves the build.
  export CARGO_BUILD_TARGET=x86_64-unknown-linux-gnu CARGO_PROFILE_RELEASE_OPT_LEVEL=1
  export GENDET_TARGET_DIR="$CARGO_TARGET_DIR" R_LIBS="$home/current-library" R_LIBS_USER=none
  unset R_HOME R_LIBS_SITE
  mkdir -p "$R_LIBS"
  # From a copy, so that no object file passes from one R to the other.
  rm -rf "$home/gendet"
  mkdir "$home/gendet"
  tar -cf - --exclude '*.o' --exclude '*.so' --exclude src/rust/target \
    DESCRIPTION NAMESPACE LICENSE configure cleanup R man src | tar -xf - -C "$home/gendet"
  R CMD INSTALL -l "$R_LIBS" "$home/gendet"
  Rscript -e 'gendet::gendet_info(); packageVersion("future")'
  # A background job starts with Ctrl-C ignored, and current R leaves it so. The tests need it.
  env --default-signal=INT Rscript tools/test.R testthat
}

arm() {
  sh tools/setup.sh arm
  use cross "$cross_packages"
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
  cargo test -p gendet-core --locked $manifest --target aarch64-unknown-linux-gnu -- ${FILTER:-}
}

systems() {
  use cross "$cross_packages"
  cargo check --workspace --all-features --locked $manifest \
    --target x86_64-pc-windows-msvc --target aarch64-apple-darwin
}

workflow() {
  use cross "$cross_packages"
  actionlint .github/workflows/*.yaml
}

# Runs those of these legs that were asked for. Each has its own shell, log and verdict.
lane() {
  for leg in "$@"; do
    case " $legs " in *" $leg "*) ;; *) continue ;; esac
    started=$(date +%s)
    if sh "$0" --leg "$leg" > "$home/$leg.log" 2>&1; then verdict=passed; else verdict=FAILED; fi
    echo "$leg: $verdict in $(($(date +%s) - started)) s" | tee "$home/$leg.verdict"
  done
}

if [ "${1:-}" = --leg ]; then
  "$2"
  exit
fi

for leg in $legs; do
  case $leg in
    current | arm | systems | workflow) ;;
    *) echo "There is no leg \"$leg\". Choose from current, arm, systems and workflow." >&2; exit 2 ;;
  esac
done
if [ "$(uname -sm)" != "Linux x86_64" ] || ! command -v micromamba >/dev/null; then
  echo "This needs x86-64 Linux, and micromamba on PATH to install other versions of R and Rust." >&2
  exit 1
fi
sh tools/setup.sh run
mkdir -p "$home"
rm -f "$home"/*.verdict
echo "Running: $legs. The logs are in $home."

# Each lane has long stretches on one core, which the other fills.
lane current &
lane arm systems workflow &
wait

status=0
for leg in $legs; do
  if ! grep -q passed "$home/$leg.verdict"; then
    printf '\n== %s\n' "$leg"
    tail -n 200 "$home/$leg.log"
    status=1
  fi
done
exit $status
