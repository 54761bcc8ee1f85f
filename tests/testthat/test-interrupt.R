# Ctrl-C takes effect when a call next polls for it. So these tests measure the gaps between polls,
# in processor time, which a busy machine does not stretch.

inputs <- function() {
  set.seed(1)
  gaussian <- function(rows, cols = rows) matrix(stats::rnorm(rows * cols), rows)
  list2env(envir = globalenv(), list(
    gaussian = gaussian,
    large = gaussian(5000),
    covariance = 0.5 + diag(5000),
    cube = Matrix::bandSparse(50^3, k = c(0, 1, 50, 2500), symmetric = TRUE, diagonals = cbind(
      rep(7, 50^3), -1, -1, -1
    )),
    skew = (function(x) x - t(x))(gaussian(3000)),
    whole = round(100 * gaussian(1500)),
    products = outer(1:4000, 1:4000) + 0,
    sparse = Reduce(pmax, replicate(6, diag(40)[sample(40), ], simplify = FALSE)),
    band = abs(gaussian(300)) * (abs(outer(1:300, 1:300, "-")) <= 8),
    batch = array(stats::rnorm(22^2 * 1e4), c(22, 22, 1e4)),
    folder = tempfile()
  ))
  options(gendet.threads = 1, gendet.max_gb = 8)
}

long_calls <- alist(
  permanent(gaussian(40)),
  permanent(whole[1:36, 1:36], exact = TRUE),
  permanent(gaussian(40), checkpoint = folder),
  permanent(sparse, method = "minors"),
  permanent(gaussian(24, 200)),
  permanent(batch),
  permanent_minors(gaussian(34)),
  permanent_minors(whole[1:30, 1:30], exact = TRUE),
  permanent_minors(band),
  permanent_minors(abs(large[1:600, 1:600]) * upper.tri(diag(600), TRUE)),
  pair_probabilities(abs(gaussian(20, 200))),
  pair_probabilities(band),
  mdet(large * 1i, log = TRUE),
  mdet(whole, exact = TRUE),
  mdet(large[1:500, 1:500], exact = TRUE),
  mdet(gaussian(25), method = "minors"),
  mdet(covariance, log = TRUE),
  mdet(cube, log = TRUE),
  mdet(cube[1:8000, 1:8000], exact = TRUE),
  pfaffian(skew, log = TRUE),
  pfaffian(round(100 * skew[1:500, 1:500]), exact = TRUE),
  adjugate(large[1:4000, 1:4000] / 40),
  cofactors(whole[1:300, 1:300], exact = TRUE),
  gendet(gaussian(13), "-", "max"),
  gendet(gaussian(11), function(a, b) a, function(a, b) b),
  gendet(matrix(1:729 %% 5, 27), "+", "=="),
  gendet(products, "min", "+"),
  inner_product(whole, large[1:1500, ], "-", "/"),
  inner_product(large, large, "min", "+"),
  best_assignment(products),
  symdet(symbol_matrix(15, "circulant")),
  symdet(outer(1:6, 1:6, sprintf, fmt = "1/(x%d + y%d)^2"), simplify = TRUE),
  symdet(matrix("((x + y + z + 1)^60 + x) * ((x - y + z)^60 + y)^2 + x - x"), simplify = TRUE),
  syminv(matrix(paste(whole[1:60, 1:60], "+ x *", whole[61:120, 1:60]), 60)),
  char_poly(whole[1:500, 1:500]),
  symdet(matrix(sprintf("%g*x + %g*y + 1", whole[1:8100], whole[8100 + 1:8100]), 90)),
  symperm(matrix(sprintf("%g*x + 1", whole[1:676]), 26)),
  symdet(symbol_matrix(300, "ar1")[, 300:1]),
  write_formula(symdet(11), tempfile(fileext = ".txt.gz")),
  confirm_formula(symdet(12))
)

# For each call, the longest gap in its first second of work, or before it has stopped.
longest_gaps <- function(inputs, calls) {
  inputs()
  now <- function() proc.time()[["user.self"]]
  vapply(calls, FUN.VALUE = 1, function(code) {
    started <- last <- now()
    longest <- 0
    note <- function() {
      longest <<- max(longest, now() - last)
      last <<- now()
    }
    poll <- function() if (note() > started + 1) invokeRestart("enough")
    withRestarts(enough = note, {
      at_each_poll(eval(code, globalenv()), poll)
      note()
    })
    longest
  })
}

test_that("every long call polls for Ctrl-C at least twice a second", {
  skip_without_processes()
  skip_if_not_installed("Matrix")
  gaps <- in_new_r(longest_gaps, rlang::set_env(inputs, globalenv()), long_calls)
  for (i in seq_along(gaps)) expect_lt(gaps[[i]], 0.5, label = deparse1(long_calls[[i]]))
})

test_that("the gaps that are measured are real", {
  skip_without_processes()
  deaf <- quote(suspendInterrupts({
    until <- proc.time()[["user.self"]] + 0.6
    while (proc.time()[["user.self"]] < until) sum(sqrt(1:1e5))
  }))
  expect_gt(in_new_r(longest_gaps, rlang::set_env(function() NULL, globalenv()), list(deaf)), 0.5)
})

test_that("Ctrl-C from outside stops every thread, and leaves R usable", {
  skip_without_processes()
  folder <- withr::local_tempfile()
  job <- callr::r_bg(args = list(gaussian(38), folder), function(x, folder) {
    options(gendet.threads = 2)
    after <- function(condition) gendet::permanent(1 - diag(7))
    tryCatch(gendet::permanent(x, checkpoint = folder), interrupt = after)
  })
  withr::defer(job$kill())
  wait_until(function() length(saved_blocks(folder)) > 0)
  job$interrupt()
  job$wait()
  expect_identical(job$get_result(), 1854)
})
