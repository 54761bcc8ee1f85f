test_that("whole answers are exact, where det() is not", {
  expect_identical(mdet(matrix(0, 0, 0)), 1)
  expect_identical(mdet(magic), 360)
  expect_identical(mdet(by_rows(c(15, 10, 14), c(6, 13, 23), c(116, 16, 56))), 8952)
  expect_identical(mdet(matrix(1:9, 3)), 0)
  fourier <- outer(0:3, 0:3, function(i, j) c(1, 1i, -1, -1i)[(i * j) %% 4 + 1])
  expect_identical(mdet(fourier), -16i)
  expect_identical(mdet(outer(0:24, 0:24, function(i, j) choose(i + j, i))), 1)
  expect_identical(mdet(by_rows(c(2^53, 2^53 - 1), c(2^53 - 1, 2^53 - 2))), -1)
})

test_that("published values come out", {
  # OEIS A005249, A002321 and A052182, and Cayley's count of trees.
  expect_digits(mdet(hilbert(7)), "1/2067909047925770649600000")
  redheffer <- function(n) outer(1:n, 1:n, function(i, j) j == 1 | j %% i == 0)
  expect_identical(sapply(c(10, 13, 100, 1000), function(n) mdet(redheffer(n))), c(-1, -3, 1, 2))
  expect_identical(mdet(outer(0:7, 0:7, function(i, j) (j - i) %% 8 + 1)), -9437184)
  expect_digits(mdet(diag(300, 299) - 1, exact = TRUE), gmp::as.bigz(300)^298)
})

test_that("random matrices agree with det() and the eigenvalues, with no warning", {
  withr::local_seed(1)
  for (n in c(1:6, 17, 64, 150)) {
    x <- gaussian(n)
    z <- complex_gaussian(n)
    for (method in c("auto", "lu", if (n < 10) "minors")) {
      expect_near(expect_silent(mdet(x, method = method)), det(x))
      expect_near(expect_silent(mdet(z, method = method)), prod(eigen(z)$values))
    }
  }
  for (x in list(gaussian(700), matrix(runif(700^2, 100, 101), 700))) {
    expect_near(unlist(expect_silent(mdet(x, log = TRUE))), unlist(determinant(x)), 1e-10)
  }
})

test_that("known determinants come back, exact or not", {
  withr::local_seed(2)
  for (n in c(3, 8, 20, 60, 210)) {
    small <- c(sample(c(-7, 3, 11), 3), rep(1, n - 3))
    expect_identical(expect_silent(mdet(with_determinant(small))), -231)
    expect_identical(expect_silent(mdet(with_determinant(replace(small, 2, 0)))), 0)
    expect_identical(mdet(gmp::as.bigq(with_determinant(small)), exact = FALSE), -231)
    large <- sample(c(-9:-2, 2:9), n, TRUE)
    x <- with_determinant(large)
    expect_digits(mdet(x, exact = TRUE), prod(gmp::as.bigz(large)))
    expect_near(expect_silent(mdet(x)), prod(large))
    turned <- mdet(x * c(2 + 1i, rep(1, n - 1)), exact = TRUE)
    expect_digits(c(turned$re, turned$im), prod(gmp::as.bigz(large)) * 2:1)
  }
})

test_that("huge entries and fractions meet the formulas of Vandermonde and Cauchy", {
  for (n in c(4, 12, 40)) {
    pairs <- utils::combn(n, 2)
    gaps <- function(values) prod(values[pairs[2, ]] - values[pairs[1, ]])
    nodes <- gmp::as.bigz(3)^30 + (1:n)^3
    powers <- gmp::matrix.bigz(rep(nodes, n)^rep(1:n - 1, each = n), n, n)
    expect_digits(mdet(powers), gaps(nodes))
    expect_digits(mdet(t(powers)), gaps(nodes))
    sums <- gmp::as.bigz(outer(1:n, 1:n, "+") - 1)
    expect_digits(mdet(hilbert(n)), gaps(gmp::as.bigz(1:n))^2 / prod(sums))
  }
})

test_that("no hard matrix is outside `tol` without a warning", {
  withr::local_seed(3)
  for (family in names(hard_determinants)) {
    for (n in c(4, 11, 30, 70, 210)) {
      x <- hard_determinants[[family]](n)
      found <- with_warnings(mdet(x, log = TRUE))
      if (length(found$warnings) > 0) {
        expect_identical(found$warnings, "gendet_warning_accuracy")
        expect_true(n > 30 && !family %in% c("graded", "pivot_growth"), label = family)
      } else {
        truth <- mdet(x, exact = TRUE, log = TRUE)
        expect_near(found$value$sign * exp(found$value$modulus - truth$modulus), truth$sign)
      }
    }
  }
})

test_that("precision rises within its budget, and past it a warning says what to trust", {
  withr::local_seed(4)
  expect_near(mdet(matrix(1:9 / 10, 3)), as.double(mdet(matrix(1:9 / 10, 3), exact = TRUE)))
  expect_digits(mdet(matrix(paste0("0.", 1:9), 3)), "0")
  twice <- function(n) gaussian(n)[c(1, 1:(n - 1)), ]
  expect_identical(expect_silent(mdet(twice(30))), 0)
  expect_warning(mdet(twice(31)), "numerically singular", class = "gendet_warning_accuracy")
  delicate <- function(n) with_singular_values(c(1e-11, rep(1, n - 1)))
  x <- delicate(450)
  expect_near(expect_silent(mdet(x)), 1e-11 * sign(det(x)), 1e-3)
  # With no room for double-double
  withr::with_options(list(gendet.max_gb = 0.003), {
    expect_warning(mdet(x), "about [3-6] digits", class = "gendet_warning_accuracy")
  })
  expect_near(expect_silent(mdet(x, tol = 1e-2)), expect_silent(mdet(x, method = "lu")), 1e-2)
  x <- gaussian(20)
  expect_near(mdet(x, tol = 0), as.double(mdet(x, exact = TRUE)), 5e-16)
})

test_that("nothing overflows on the way, and a result out of range is announced", {
  expect_near(mdet(diag(c(1e200, 1e200, 1e-200, 1e-200))), 1)
  for (method in c("auto", "lu", "minors")) {
    expect_near(mdet(magic * c(1e300, 1e-300, 1), method = method), 360)
    expect_near(mdet(magic * c(2^1020, 2^-1074, 2^54) * 1i, method = method), -360i)
  }
  expect_warning(small <- mdet(diag(0.1, 400)), "1e-400", class = "gendet_warning_range")
  expect_warning(large <- mdet(-magic * 1e200), "`log = TRUE`", class = "gendet_warning_range")
  expect_identical(c(small, large), c(0, -Inf))
  expect_near(unlist(mdet(diag(0.1, 400), log = TRUE)), c(400 * log(0.1), 1))
  expect_identical(mdet(ones(3), log = TRUE), list(modulus = -Inf, sign = 0))
  expect_equal(mdet(magic * 1i, log = TRUE), list(modulus = log(360), sign = -1i))
})

test_that("missing and infinite entries give no number", {
  for (n in c(2, 12)) {
    spoiled <- function(value) replace(diag(n), 2, value)
    expect_true(identical(mdet(spoiled(NA)), NA_real_))
    expect_true(identical(mdet(spoiled(NaN)), NaN))
    expect_true(is.na(mdet(spoiled(NaN), exact = TRUE)))
    expect_true(is.na(mdet(gmp::as.bigz(spoiled(NA)))))
    expect_warning(expect_true(is.nan(mdet(spoiled(Inf)))), class = "gendet_warning_range")
  }
})

test_that("blocks and bands are found in any order, and never made dense", {
  skip_if_not_installed("Matrix")
  withr::local_seed(5)
  withr::local_options(gendet.max_gb = 0.05)
  lines <- sample(2e4)
  expect_identical(mdet(tridiagonal(2e4, 2, -1)[lines, lines]), 20001)
  expect_digits(mdet(tridiagonal(3000, 3, 1), exact = TRUE), gmp::fibnum(6002))
  expect_identical(mdet(Matrix::Diagonal(2e4)[c(2, 1, 3:2e4), ]), -1)
  band <- Matrix::bandSparse(8000, k = -20:20, diagonals = gaussian(8000, 41))
  expect_near(expect_silent(mdet(band, log = TRUE))$modulus, Matrix::determinant(band)$modulus)
})

test_that("expansion by minors is exact on whole numbers, and skips zeros", {
  expect_identical(mdet(1 - diag(18), method = "minors"), -17)
  expect_digits(mdet(hilbert(4), method = "minors"), "1/6048000")
  expect_identical(mdet(toeplitz(c(2, -1, numeric(298))), method = "minors"), 301)
  expect_error(mdet(1 - diag(70), method = "minors"), class = "gendet_error_too_large")
})

test_that("a batch has its names, its widest type and one warning of each class", {
  withr::local_seed(6)
  expect_identical(mdet(list(a = magic, b = diag(2))), c(a = 360, b = 1))
  expect_identical(mdet(list(magic, 1i)), c(360, 1i))
  expect_digits(mdet(list(magic, "1/2")), c("360", "1/2"))
  expect_identical(mdet(list()), numeric())
  for (n in c(3, 7)) {
    x <- array(rnorm(n * n * 3000), c(n, n, 3000))
    expect_near(mdet(x), apply(x, 3, det))
    expect_identical(mdet(round(9 * x)), round(apply(round(9 * x), 3, det)) + 0)
  }
  singular <- gaussian(40)[c(1, 1:39), ]
  found <- with_warnings(mdet(list(singular, 1e-310, singular, Inf, NA)))
  expect_identical(sort(found$warnings), c("gendet_warning_accuracy", "gendet_warning_range"))
})

test_that("threads change no bit, and every kernel agrees", {
  withr::local_seed(7)
  x <- gaussian(420)
  whole <- whole_matrix(130)
  both <- function(...) {
    withr::with_options(list(...), list(mdet(x, log = TRUE), mdet(whole, exact = TRUE)))
  }
  expected <- both(gendet.threads = 1)
  expect_identical(both(gendet.threads = 2), expected)
  for (kernel in c("scalar", gendet_info()$simd)) {
    found <- both(gendet.simd = kernel)
    expect_near(unlist(found[[1]]), unlist(expected[[1]]), 1e-12)
    expect_digits(found[[2]], expected[[2]])
  }
})

test_that("bad arguments are named", {
  expect_error(mdet(ones(2, 3)), "2 x 3", class = "gendet_error_shape")
  expect_error(mdet(ones(4, 3)), "simplex_volume", class = "gendet_error_shape")
  expect_error(mdet(list(magic, ones(2, 5))), "x[[2]]", fixed = TRUE, class = "gendet_error_shape")
  expect_error(mdet(magic, TRUE), "`...`", fixed = TRUE, class = "gendet_error_input")
  expect_error(mdet(magic, method = "qr"), "`method`", class = "gendet_error_input")
  expect_error(mdet(magic, exact = TRUE, method = "lu"), "doubles", class = "gendet_error_input")
  withr::local_options(gendet.max_hours = 1e-6)
  expect_error(mdet(whole_matrix(600), exact = TRUE), "max_hours", class = "gendet_error_too_large")
})
