# Work past a limit is refused, in an R that the system would kill if it tried.

past_limits <- alist(
  permanent(gaussian(60)),
  permanent(gaussian(2000)),
  permanent(round(gaussian(50)), exact = TRUE),
  permanent(gaussian(32), method = "minors"),
  permanent(gaussian(40, 1000)),
  permanent(scattered(2000)),
  permanent(array(gaussian(40, 40 * 2000), c(40, 40, 2000))),
  permanent_minors(gaussian(60)),
  permanent_minors(gaussian(1000)),
  permanent_minors(round(gaussian(50)), exact = TRUE),
  permanent_minors(scattered(200)),
  permanent_minors(scattered(1e5)),
  pair_probabilities(abs(gaussian(2000))),
  pair_probabilities(abs(gaussian(40, 1000))),
  pair_probabilities(scattered(2000)),
  pair_probabilities(scattered(1e5)),
  mdet(gaussian(40), method = "minors"),
  mdet(scattered(3e4), exact = TRUE),
  mdet(scattered(2e4)),
  adjugate(scattered(3e4)),
  cofactors(gaussian(1500), exact = TRUE),
  gendet(gaussian(30), "-", "max"),
  gendet(gaussian(30), function(a, b) a, "+"),
  inner_product(gaussian(1e5, 1), gaussian(1, 1e5), "min", "+"),
  inner_product(gaussian(2e4, 1), gaussian(1, 2e4), "min", "+"),
  best_assignment(scattered(1e5)),
  top_assignments(gaussian(100), 1e8),
  symdet(symbol_matrix(20)),
  symdet(14, simplify = TRUE),
  symdet(symbol_matrix(20), simplify = TRUE),
  symdet(matrix("(a + b + c + d + e)^9000 + 1"), simplify = TRUE),
  syminv(11),
  adjugate(symbol_matrix(14), symbolic = TRUE),
  laplace(symbol_matrix(14), symbolic = TRUE),
  symdet(symbol_matrix(20, "toeplitz")),
  symdet(symbol_matrix(30, "toeplitz")),
  symdet(symbol_matrix(12, "vandermonde")),
  symdet(matrix(sprintf("x^%d + y^%d + z", sample(9999, 900), sample(9999, 900)), 30)),
  char_poly(symbol_matrix(20)),
  as.data.frame(symdet(13)),
  as.character(symdet(12)),
  write_formula(symdet(15), tempfile(fileext = ".txt")),
  confirm_formula(symdet(20)),
  detguide(13),
  minidetguide(14),
  symbol_matrix(1e5)
)

try_each <- function(calls) {
  library(gendet)
  set.seed(1)
  helpers <- list(
    gaussian = function(rows, cols = rows) matrix(stats::rnorm(rows * cols), rows),
    scattered = function(n) {
      Matrix::sparseMatrix(rep(seq_len(n), 4), c(replicate(4, sample(n))), x = stats::runif(4 * n))
    }
  )
  lapply(calls, function(code) {
    code[-1] <- lapply(code[-1], eval, helpers)
    used <- system.time(outcome <- try(eval(code), silent = TRUE))
    list(class = class(attr(outcome, "condition"))[[1]], seconds = used[[1]] + used[[2]])
  })
}

test_that("under a 2 GB cap, work past a limit is refused within a second, and R lives", {
  skip_without_processes()
  skip_if_not_installed("Matrix")
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  file <- withr::local_tempfile()
  saveRDS(list(rlang::set_env(try_each, globalenv()), past_limits), file)
  script <- "f <- commandArgs(TRUE); job <- readRDS(f); saveRDS(job[[1]](job[[2]]), f)"
  command <- paste(
    "ulimit -v 2000000; OPENBLAS_NUM_THREADS=1", shQuote(file.path(R.home("bin"), "Rscript")),
    "-e", shQuote(script), shQuote(file)
  )
  expect_identical(system(command, timeout = 1200), 0L)
  outcomes <- readRDS(file)
  for (i in seq_along(past_limits)) {
    label <- deparse1(past_limits[[i]])
    expect_identical(outcomes[[i]]$class, "gendet_error_too_large", label = label)
    expect_lt(outcomes[[i]]$seconds, 1, label = label)
  }
})
