# gendet installs into R's first library. Set R_LIBS to choose another.

export PATH := $(PATH):$(HOME)/.cargo/bin
export CARGO_TARGET_DIR ?= $(CURDIR)/.work/cargo
export GENDET_TARGET_DIR := $(CARGO_TARGET_DIR)

.PHONY: demo test portability slurm bench dist check site valgrind install document lint format clean

## Install what is missing, install gendet, and run a short tour.
demo:
	@sh tools/setup.sh run
	@$(MAKE) --no-print-directory install
	@Rscript tools/tour.R

## The same set-up, then the linters, all the tests and R CMD check.
test:
	@sh tools/setup.sh test
	@$(MAKE) --no-print-directory install
	@Rscript tools/test.R

## Current R, the oldest Rust, ARM, Windows and macOS. ONLY="arm" picks legs of the script.
portability:
	@sh tools/portability.sh $(ONLY)

## The Slurm recipe of docs/long-jobs.md, on a real Slurm on loopback. It needs root.
slurm:
	@sh tools/setup.sh slurm
	@$(MAKE) --no-print-directory install
	@sh tools/slurm.sh

## Install the peers, and race them. ONLY="permanent dot" picks files of bench/rows.
bench:
	@sh tools/setup.sh bench
	@$(MAKE) --no-print-directory install
	@env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE Rscript bench/run.R $(ONLY)

## Build the CRAN tarball, with its crates.
dist:
	@sh tools/setup.sh test
	@sh tools/dist.sh

## R CMD check --as-cran on that tarball.
check: dist
	@Rscript tools/check.R

## Build the pkgdown site in .work/site.
site:
	@sh tools/setup.sh site
	@$(MAKE) --no-print-directory install
	@Rscript tools/site.R

## Each route between R and Rust under valgrind, which must be installed.
valgrind: install
	@R -d "valgrind -q --fair-sched=yes --error-exitcode=1 --leak-check=full --show-leak-kinds=definite \
	  --errors-for-leak-kinds=definite" --no-echo -f tools/valgrind.R

install:
	@Rscript tools/install.R .

## Write NAMESPACE and man/ from the roxygen comments.
document:
	@Rscript -e 'roxygen2::roxygenise(load_code = "source")'

lint:
	@sh tools/lint.sh

format:
	@cargo fmt --all --manifest-path src/rust/Cargo.toml

clean:
	rm -rf .work gendet_*.tar.gz src/*.o src/*.so src/*.a src/Makevars
