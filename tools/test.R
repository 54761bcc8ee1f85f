# Runs the linters and every test on the installed package, and ends with one tally.
# Usage: test.R [STAGE ...], where the stages are those of `stages`, by default all.

# Each stage prints its report, and gives the numbers that passed and failed.
verdict <- function(ok) c(ok, !ok)

stages <- list(
  check = function() {
    verdict(system2("sh", "tools/dist.sh") == 0 && system2("Rscript", "tools/check.R") == 0)
  },
  lint = function() verdict(system2("sh", "tools/lint.sh") == 0),
  configure = function() verdict(system2("sh", "tools/test-configure.sh") == 0),
  cargo = function() {
    cargo <- "test -q -p gendet-core --all-features --locked --manifest-path src/rust/Cargo.toml"
    output <- suppressWarnings(system2("cargo", cargo, stdout = TRUE))
    writeLines(output)
    counted <- function(word) {
      found <- regexpr(paste0("[0-9]+(?= ", word, ";)"), output, perl = TRUE)
      sum(as.numeric(regmatches(output, found)))
    }
    c(counted("passed"), max(counted("failed"), !is.null(attr(output, "status"))))
  },
  testthat = function() {
    # The second lets the parallel package see its children end, once callr has started others.
    Sys.setenv(NOT_CRAN = "true", PROCESSX_NOTIFY_OLD_SIGCHLD = "true")
    results <- as.data.frame(testthat::test_dir(
      "tests/testthat",
      package = "gendet", load_package = "installed", reporter = "check", stop_on_failure = FALSE
    ))
    broken <- results$failed > 0 | results$error | results$warning > 0
    c(sum(!broken & !results$skipped), sum(broken))
  }
)

run_stage <- function(name) {
  cat("\n== ", name, "\n", sep = "")
  seconds <- system.time(tally <- stages[[name]]())[["elapsed"]]
  cat(sprintf("== %s took %.0f s\n", name, seconds))
  tally
}

chosen <- commandArgs(trailingOnly = TRUE)
stopifnot(chosen %in% names(stages))
if (length(chosen) > 0) {
  tally <- rowSums(vapply(chosen, run_stage, c(0, 0)))
} else {
  # R CMD check is the longest stage, and much of it takes one core, so it runs beside the others.
  log <- tempfile()
  check <- pipe(sprintf("Rscript tools/test.R check > %s 2>&1; echo $?", shQuote(log)), "r")
  tally <- rowSums(vapply(setdiff(names(stages), "check"), run_stage, c(0, 0)))
  tally <- tally + verdict(identical(readLines(check), "0"))
  close(check)
  writeLines(grep("^[01] passed, ", readLines(log), value = TRUE, invert = TRUE))
}

cat("\n", tally[[1]], " passed, ", tally[[2]], " failed\n", sep = "")
quit(status = as.integer(tally[[2]] > 0))
