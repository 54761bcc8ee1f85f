# Both halves of the promise, on matrices with structure.

hessenberg <- function(n) gaussian(n) * (row(diag(n)) <= col(diag(n)) + 1)
diagonals <- function(n, values, from) {
  matrix(c(0, values, 0)[pmin(pmax(outer(-(1:n), 1:n, "+") - from + 2, 1), length(values) + 2)], n)
}
gaussian_kernel <- function(points, jitter) {
  exp(-0.5 * outer(points, points, "-")^2) + diag(jitter, length(points))
}

structured <- list(
  hessenberg = hessenberg,
  lower_hessenberg = function(n) t(hessenberg(n)),
  shuffled_hessenberg = function(n) hessenberg(n)[sample(n), sample(n)],
  drift = function(n) diagonals(n, c(0.1, runif(1, -1, 1), 0.9), -1),
  banded = function(n) gaussian(n) * diagonals(n, rep(1, 8), -sample(1:6, 1)),
  kernel = function(n) gaussian_kernel(runif(n, 0, 10), 10^-runif(1, 2, 12)),
  factor_model = function(n) tcrossprod(gaussian(n, 3)) + diag(10^-runif(n, 0, 8)),
  precision = function(n) solve(0.999^abs(outer(1:n, 1:n, "-"))),
  negative_definite = function(n) -0.7 - diag(10^-runif(1, 2, 12), n),
  indefinite = function(n) gaussian_kernel(1:n, -1),
  graded = function(n) hessenberg(n) * outer(2^runif(n, -20, 20), 2^runif(n, -20, 20)),
  similar = function(n) gaussian_kernel(1:n / 5, 0.1) * 1.3^outer(1:n, 1:n, "-")
)

test_that("no value is outside tol unannounced, and few warnings are needless", {
  skip_on_cran()
  withr::local_seed(1)
  trials <- expand.grid(family = names(structured), n = c(9, 20, 33, 34, 47, 60, 75, 90, 210))
  outcomes <- do.call(rbind, Map(family = trials$family, n = trials$n, function(family, n) {
    x <- structured[[family]](n)
    x[abs(x) < 1e-30] <- 0
    # Scaled so that the determinant is a double.
    shifts <- diff(round(0:n * -determinant(x)$modulus / log(2) / n))
    x <- x * 2^shifts
    truth <- as.double(mdet(x, exact = TRUE))
    t(vapply(c(1e-5, sqrt(.Machine$double.eps), 1e-12), function(tol) {
      found <- with_warnings(mdet(x, tol = tol))
      c(miss = abs(found$value / truth - 1) / tol, warned = length(found$warnings) > 0)
    }, numeric(2)))
  }))
  warned <- outcomes[, "warned"] == 1
  expect_lte(max(outcomes[!warned, "miss"]), 1)
  well_inside <- outcomes[, "miss"] < 0.01
  expect_gt(sum(well_inside), 200)
  expect_lt(mean(warned[well_inside]), 0.02)
})

test_that("definite matrices agree with their eigenvalues, whatever the threads", {
  withr::local_seed(2)
  for (n in c(32, 129, 400)) {
    z <- complex_gaussian(n, n + 9)
    for (x in list(tcrossprod(Re(z)), -tcrossprod(Re(z)), z %*% Conj(t(z)))) {
      values <- eigen(x, symmetric = TRUE, only.values = TRUE)$values
      found <- expect_silent(mdet(x, log = TRUE))
      expect_near(unlist(found), c(sum(log(abs(values))), prod(sign(values))), 1e-12)
      expect_identical(withr::with_options(list(gendet.threads = 1), mdet(x, log = TRUE)), found)
    }
  }
  # These fail late: in the last pivot, and in the last pair of entries.
  x <- replace(0.5 + diag(300), 300^2, 0.1)
  expect_near(mdet(x), det(x))
  x <- replace(0.5 + diag(300), 300^2 - 1, 9)
  expect_near(mdet(x), det(x))
})

test_that("a logarithm is judged as the number that is returned", {
  kernel <- function(n, jitter) gaussian_kernel(0:(n - 1) * 10 / (n - 1), jitter)
  for (jitter in c(1e-6, 1e-9, 1e-12)) {
    x <- kernel(450, jitter)
    truth <- mdet(x, log = TRUE, tol = 1e-15)$modulus
    expect_near(truth, 2 * sum(log(diag(chol(x)))), 1e-4)
    expect_near(expect_silent(mdet(x, log = TRUE))$modulus, truth)
  }
  x <- kernel(450, 0)
  expect_warning(mdet(x, log = TRUE), "logarithm", class = "gendet_warning_accuracy")
  # No larger tol would help, and the size of such a value is no news.
  expect_identical(with_warnings(mdet(x))$warnings, "gendet_warning_accuracy")
  expect_false(grepl("tol", tryCatch(mdet(x), warning = conditionMessage), fixed = TRUE))
  expect_silent(mdet(x, log = TRUE, tol = Inf))
})

test_that("the adjugates of covariances and Hessenberg matrices need no warning", {
  withr::local_seed(3)
  n <- 230
  expect_near(expect_silent(adjugate(outer(1:n, 1:n, pmin) + 0.5))[n - 1, n - 1:0], c(3, -1.5))
  loadings <- gaussian(n, 3)
  for (x in list(tcrossprod(loadings) + diag(runif(n, 0.5, 2)), 0.9^abs(outer(1:n, 1:n, "-")))) {
    truth <- det(x) * solve(x)
    expect_lt(max(abs(expect_silent(adjugate(x)) - truth)), 1e-9 * max(abs(truth)))
  }
  for (x in list(hessenberg(60), t(hessenberg(60)), diagonals(61, c(0.1, -0.2, 0.9), -1))) {
    truth <- as.double(adjugate(x, exact = TRUE))
    expect_lt(max(abs(expect_silent(adjugate(x)) - truth)), 1e-8 * max(abs(truth)))
  }
})

test_that("an integer is an integer at any size", {
  for (method in c("auto", "minors")) {
    expect_identical(mdet(2^60 + diag(c(256, -256)), method = method), -65536)
  }
})

test_that("a tall alternating sum keeps to the determinant's budget", {
  withr::local_seed(4)
  withr::local_options(gendet.max_hours = 0.5 / 3600)
  x <- gaussian(152, 150) / 8
  mixed <- cbind(x[, -150], x[, 1] + x[, 150] * 2^-40)
  # This subtraction is exact, and changes no minor.
  unmixed <- cbind(x[, -150], mixed[, 150] - x[, 1])
  expect_near(expect_silent(gendet(mixed, "-", "*")), gendet(unmixed, "-", "*"))
  expect_warning(gendet(x[, c(1, 1:149)], "-", "*"), class = "gendet_warning_accuracy")
})
