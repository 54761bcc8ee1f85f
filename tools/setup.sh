#!/bin/sh
# Installs what is missing for one purpose: run, test, site, bench, arm or slurm.
set -eu
purpose=$1

# R packages by their own names; programs as command:Debian package.
packages="cli gmp rlang"
programs="R:r-base-core gcc:gcc xz:xz-utils"
debian="r-base-dev ca-certificates"
case $purpose in
  test)
    packages="$packages bit64 callr clue data.table future knitr lintr Matrix parallelly readr readxl"
    packages="$packages rmarkdown roxygen2 testthat tibble withr"
    programs="$programs pandoc:pandoc qpdf:qpdf checkbashisms:devscripts"
    ;;
  site)
    packages="$packages future knitr Matrix pkgdown rmarkdown xml2"
    programs="$programs pandoc:pandoc"
    ;;
  arm)
    programs="$programs aarch64-linux-gnu-gcc:gcc-aarch64-linux-gnu qemu-aarch64:qemu-user"
    debian="$debian libc6-dev-arm64-cross"
    ;;
  slurm)
    packages="$packages future parallelly"
    programs="$programs slurmctld:slurmctld slurmd:slurmd sbatch:slurm-client munged:munge"
    ;;
  bench)
    packages="$packages callr clue future Matrix spam withr"
    programs="$programs gp:pari-gp Singular:singular ginsh:ginac-tools giac:xcas python3:python3"
    debian="$debian libopenblas0-pthread python3-venv python3-dev g++ liblemon-dev"
    ;;
esac

has() { command -v "$1" >/dev/null 2>&1; }

missing_packages() {
  if has Rscript; then
    Rscript -e 'cat(setdiff(commandArgs(TRUE), .packages(all.available = TRUE)))' $packages
  else
    echo "$packages"
  fi
}

missing_programs() {
  for program in $programs; do has "${program%:*}" || echo "$program"; done
}

install_with_apt() {
  wanted=
  for name in $debian; do
    dpkg-query -W -f '${Status}' "$name" 2>/dev/null | grep -q "ok installed" || wanted="$wanted $name"
  done
  for program in $(missing_programs); do wanted="$wanted ${program#*:}"; done
  for name in $(missing_packages); do wanted="$wanted r-cran-$(echo "$name" | tr '[:upper:]' '[:lower:]')"; done
  [ -n "$wanted" ] || return 0
  echo "These Debian packages are missing, and will now be installed with apt-get:$wanted"
  sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $wanted
}

install_from_cran() {
  absent=$(missing_programs | sed 's/:.*//' | tr '\n' ' ')
  if [ -n "$absent" ]; then
    echo "Please install these programs, then try again: $absent" >&2
    exit 1
  fi
  wanted=$(missing_packages)
  [ -n "$wanted" ] || return 0
  echo "These R packages are missing, and will now be installed from CRAN: $wanted"
  echo "From source, gmp also needs the GMP library and its headers."
  Rscript tools/install.R --cran $wanted
}

if ! has cargo; then
  echo "Please install Rust 1.84 or later (cargo and rustc), then try again." >&2
  exit 1
fi
if has apt-get; then install_with_apt; else install_from_cran; fi

if [ "$purpose" = test ] && ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
  echo "rustfmt or clippy is missing, and will now be installed with rustup."
  rustup component add rustfmt clippy
fi

if [ "$purpose" = bench ] && ! cmp -s bench/requirements.txt .work/venv/requirements.txt; then
  echo "The Python peers will now be installed in .work/venv."
  python3 -m venv .work/venv
  .work/venv/bin/pip install -q -r bench/requirements.txt
  cp bench/requirements.txt .work/venv/
fi
