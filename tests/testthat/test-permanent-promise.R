# Terms that cancel are no exception to `tol`.

splitter <- by_rows(c(1, 1i), c(1i, 1)) / sqrt(2)
bunched <- function(u, into, out) u[rep(seq_along(into), into), rep(seq_along(out), out)]

test_that("many photons a port keep their probabilities", {
  hundred <- expect_silent(permanent(bunched(splitter, c(100, 100), c(100, 100)), log = TRUE))
  expect_near(hundred$modulus, 2 * lfactorial(100) + lchoose(100, 50) - 100 * log(2), 1e-12)
  expect_identical(expect_silent(permanent(bunched(splitter, c(21, 21), c(21, 21)))), 0i)
  chance <- function(k) {
    size <- permanent(bunched(splitter, c(96, 96), c(k, 192 - k)), log = TRUE)$modulus
    exp(2 * size - 2 * lfactorial(96) - lfactorial(k) - lfactorial(192 - k))
  }
  expect_near(sum(sapply(0:95, chance)) * 2 + chance(96), 1, 1e-7)
})

test_that("a call with no other argument gets the documented defaults", {
  withr::local_seed(4)
  for (x in c(lapply(hard_families, function(draw) draw(7)), list(1 - diag(20), splitter))) {
    expect_identical(permanent(x), permanent(x, exact = NULL))
  }
  expect_identical(eval(formals(permanent)$tol), 2^-26)
})

test_that("the order of the columns does not matter, however far the partial sums cancel", {
  withr::local_seed(1)
  w <- rnorm(600) / 170
  repeated <- function(w) permanent(matrix(w, 300, 600, byrow = TRUE))
  expect_near(expect_silent(repeated(sort(w))), repeated(w), 3e-8)
})

test_that("a cancellation that is too dear to settle is bounded in a warning", {
  withr::local_seed(2)
  # Swapping the halves of the rows only negates 11 columns, so the permanent is its own negative.
  halves <- complex_gaussian(11, 22)
  x <- rbind(halves, t(t(halves) * c(1, -1)))
  withr::local_options(gendet.threads = 1, gendet.max_hours = 0.4 / 3600)
  expect_warning(permanent(x), "may be zero", class = "gendet_warning_accuracy")
})

test_that("on structured families, no value is wrong in silence and few warnings are needless", {
  withr::local_seed(3)
  counts <- function(total, kinds) tabulate(c(seq_len(kinds), sample(kinds, total - kinds, TRUE)))
  photons <- function(order, modes, draw = complex_gaussian) {
    bunched(qr.Q(qr(draw(modes))), counts(order, modes), counts(order, modes))
  }
  offsets <- function(n) outer(seq_len(n), seq_len(n), "-")
  families <- list(
    two_modes = function() photons(sample(c(20:160, 300), 1), 2),
    real_two_modes = function() photons(sample(200:300, 1), 2, gaussian),
    three_modes = function() photons(sample(10:45, 1), 3),
    two_rows = function() t(apply(gaussian(2, 90), 1, sort))[rep(1:2, counts(50, 2)), ],
    hessenberg = function() gaussian(40) * (offsets(40) <= 1),
    banded = function() gaussian(100) * (abs(offsets(100)) <= 2),
    covariance = function() exp(-(offsets(12) / runif(1, 0.5, 6))^2) * cos(3 * offsets(12)),
    graded = function() hard_families$graded(12),
    fourier = function() exp(2i * pi * outer(sample(11), sample(11)) / sample(10:12, 1))
  )
  outcome <- function(x, tol) {
    exact <- permanent(x, exact = TRUE, log = TRUE)
    warned <- FALSE
    note <- function(warning) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    }
    found <- withCallingHandlers(permanent(x, log = TRUE, tol = tol), gendet_warning = note)
    ratio <- found$sign / exact$sign * exp(found$modulus - exact$modulus)
    c(warned = warned, miss = if (identical(found, exact)) 0 else Mod(ratio - 1) / tol)
  }
  tols <- c(1e-4, 1.5e-8, 1.5e-8, 1.5e-8, 1e-10)
  each <- function(draw) sapply(tols, function(tol) outcome(draw(), tol))
  outcomes <- as.data.frame(t(do.call(cbind, lapply(families, each))))
  expect_identical(sum(outcomes$miss > 1 & !outcomes$warned), 0L)
  expect_gt(sum(outcomes$miss < 0.01), 35)
  expect_lt(mean(outcomes$warned[outcomes$miss < 0.01]), 0.02)
})
