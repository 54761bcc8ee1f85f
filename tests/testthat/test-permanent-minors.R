each_minor <- function(x, ...) {
  cells <- expand.grid(row = seq_len(nrow(x)), col = seq_len(ncol(x)))
  minors <- Map(function(row, col) x[-row, -col, drop = FALSE], cells$row, cells$col)
  values <- permanent(minors, ...)
  if (is.numeric(values) || is.complex(values)) matrix(values, nrow(x)) else values
}

expect_beside_largest <- function(object, expected) {
  expect_identical(dim(object), dim(expected))
  expect_lte(max(Mod(object - expected)), sqrt(.Machine$double.eps) * max(Mod(expected)))
}

band <- function(n, width = 1) abs(outer(seq_len(n), seq_len(n), "-")) <= width

test_that("known minors come out", {
  expect_identical(permanent_minors(magic), by_rows(c(47, 76, 43), c(34, 40, 74), c(73, 56, 37)))
  expect_identical(permanent_minors(ones(3, 5)), matrix(12, 3, 5))
  expect_identical(permanent_minors(ones(5, 3)), matrix(12, 5, 3))
  # OEIS A000166: the derangements of 22 and of 23.
  hats <- permanent_minors(1 - diag(23), exact = TRUE)
  expect_digits(c(hats[1, 1]), "413496759611120779881")
  expect_digits(c(hats[5, 9]) * 22, "9510425471055777937262")
  expect_digits(permanent_minors(ones(60), exact = TRUE)[3600], gmp::factorialZ(59))
})

test_that("the minors meet one permanent each, on hard families and every kernel", {
  withr::local_seed(1)
  for (draw in hard_families) {
    for (x in list(draw(6), draw(12), draw(11)[, 1:7], draw(10)[1:8, ])) {
      expected <- each_minor(x, tol = 1e-13)
      for (kernel in gendet_info()$kernels) {
        withr::local_options(gendet.simd = kernel)
        expect_beside_largest(expect_silent(permanent_minors(x)), expected)
      }
    }
  }
})

test_that("every line expands to the permanent where the walk is long", {
  withr::local_seed(2)
  for (x in list(gaussian(21), complex_gaussian(19), matrix(runif(400), 20))) {
    terms <- x * permanent_minors(x)
    expect_near(c(rowSums(terms), colSums(terms)), rep(permanent(x), 2 * nrow(x)), 1e-7)
  }
  x <- matrix(sample(-9:9, 17^2, TRUE), 17)
  terms <- gmp::as.bigz(x) * permanent_minors(x, exact = TRUE)
  expect_true(all(gmp::`%*%`(terms, rep(1, 17)) == permanent(x, exact = TRUE)))
})

test_that("integer minors below 2^53 are exact, beside far larger ones", {
  withr::local_seed(3)
  x <- matrix(sample(-3:3, 14^2, TRUE), 14)
  x[1, ] <- x[1, ] * 2^45
  expect_identical(permanent_minors(x)[1, ], each_minor(x)[1, ])
  signs <- matrix(sample(c(-1, 1), 16^2, TRUE), 16)
  expect_identical(permanent_minors(signs), each_minor(signs))
})

test_that("structure is used, and zero entries get their minors", {
  withr::local_seed(4)
  n <- 120
  rows <- sample(n)
  cols <- sample(n)
  # Between the row and the column that are struck out, the choice is forced.
  fibonacci <- sapply(1:n, function(k) as.double(gmp::fibnum(k)))
  expected <- outer(1:n, 1:n, function(i, j) fibonacci[pmin(i, j)] * fibonacci[n + 1 - pmax(i, j)])
  expect_near(permanent_minors(band(n)[rows, cols]), expected[rows, cols])
  triangle <- outer(1:45, 1:45, function(i, j) ifelse(i > j, 2^(i - j - 1), i == j))
  expect_identical(permanent_minors(upper.tri(diag(45), TRUE)), triangle)

  wide <- gaussian(3, 400)
  wide[sample(1200, 100)] <- 0
  expect_near(permanent_minors(wide)[2, 1:40], sapply(1:40, function(j) permanent(wide[-2, -j])))
  blocks <- kronecker(diag(5), ones(14)) * gaussian(70)
  found <- permanent_minors(blocks)
  expect_near(found[20, 1:30], sapply(1:30, function(j) permanent(blocks[-20, -j])))
  unmatched <- gaussian(60)
  unmatched[1:31, 1:31] <- 0
  expect_identical(permanent_minors(unmatched), matrix(0, 60, 60))
})

test_that("a block triangular matrix costs no more than its blocks", {
  withr::local_seed(7)
  withr::local_options(gendet.max_hours = 5 / 3600)
  block <- rep(1:5, each = 12)
  rows <- sample(60)
  for (x in list(gaussian(60), matrix(sample(-1:1, 3600, TRUE), 60))) {
    x <- (x * outer(block, block, "<="))[rows, ]
    terms <- x * expect_silent(permanent_minors(x))
    expect_near(rowSums(terms), rep(permanent(x), 60), 1e-7)
  }
  # A beam splitter's permanent is zero, so nothing may be divided by it.
  x <- gaussian(8) * outer(rep(1:4, each = 2), rep(1:4, each = 2), "<=")
  x[3:4, 3:4] <- c(0.7, 0.7, 0.7, -0.7)
  expect_beside_largest(expect_silent(permanent_minors(x)), each_minor(x))
  expect_digits(c(permanent_minors(x, exact = TRUE)), each_minor(x, exact = TRUE))
})

test_that("bunched photons have their minors", {
  splitter <- by_rows(c(1, 1i), c(1i, 1)) / sqrt(2)
  x <- splitter[rep(1:2, c(60, 50)), rep(1:2, c(55, 55))]
  found <- expect_silent(permanent_minors(x))
  expect_near(found[c(1, 110), 56], c(permanent(x[-1, -56]), permanent(x[-110, -56])), 1e-7)
})

test_that("minors take the form asked for, and keep their names", {
  named <- matrix(1:6, 2, dimnames = list(who = c("a", "b"), what = c("x", "y", "z")))
  expected <- array(c(10, 8, 8, 6, 6, 4), c(2, 3), dimnames(named))
  expect_identical(permanent_minors(named), expected)
  expect_identical(unname(permanent_minors(as.data.frame(named))), unname(expected))
  expect_identical(dim(permanent_minors(named, exact = TRUE)), c(2L, 3L))
  expect_digits(c(permanent_minors(hilbert(4))), each_minor(hilbert(4)))
  parts <- permanent_minors(by_rows(c(1i, 2), c(0.5, 3 + 1i)), exact = TRUE)
  expect_digits(c(parts$re), c("3", "2", "1/2", "0"))
  expect_digits(c(parts$im), c("1", "0", "0", "1"))
  expect_identical(permanent_minors(matrix(0)), matrix(1))
  expect_identical(permanent_minors(ones(0, 3)), ones(0, 3))
  skip_if_not_installed("Matrix")
  sparse <- Matrix::Matrix(band(9) * 1.5, sparse = TRUE)
  expect_equal(permanent_minors(sparse), each_minor(band(9) * 1.5))
})

test_that("an entry that is not finite spoils just the minors that hold it", {
  x <- matrix(1:12 + 0, 3)
  x[2, 3] <- NA
  expect_identical(permanent_minors(x), each_minor(x))
  expect_identical(c(is.na(permanent_minors(x, exact = TRUE))), c(is.na(each_minor(x))))
  x[2, 3] <- Inf
  expect_warning(found <- permanent_minors(x), "\\[1, 1\\]", class = "gendet_warning_range")
  expect_identical(is.nan(found), row(x) != 2 & col(x) != 3)
  expect_warning(permanent_minors(ones(200)), "exact = TRUE", class = "gendet_warning_range")
})

test_that("probabilities meet the sum over all assignments", {
  withr::local_seed(5)
  for (shape in list(c(1, 1), c(5, 5), c(3, 6), c(4, 5))) {
    x <- exp(5 * gaussian(shape[1], shape[2]))
    x[row(x) != col(x) & runif(length(x)) < 0.3] <- 0
    choices <- as.matrix(expand.grid(rep(list(seq_len(ncol(x))), nrow(x))))
    expected <- 0 * x
    for (k in which(apply(choices, 1, anyDuplicated) == 0)) {
      cells <- cbind(seq_len(nrow(x)), choices[k, ])
      expected[cells] <- expected[cells] + prod(x[cells])
    }
    expected <- expected / sum(expected[1, ])
    expect_equal(pair_probabilities(x), expected, tolerance = 1e-10)
    expect_equal(pair_probabilities(t(x)), t(expected), tolerance = 1e-10)
  }
})

test_that("probabilities ignore the scale of a line, however extreme", {
  withr::local_seed(6)
  for (x in list(matrix(runif(400), 20), exp(20 * gaussian(16)), band(300, 3) * runif(300^2))) {
    found <- expect_silent(pair_probabilities(x))
    expect_near(c(rowSums(found), colSums(found)), rep(1, 2 * nrow(x)), 1e-7)
    expect_true(all(found >= 0 & found <= 1))
    scaled <- x * outer(10^runif(nrow(x), -130, 130), 10^runif(nrow(x), -130, 130))
    expect_lt(max(abs(pair_probabilities(scaled) - found)), 3e-8)
  }
  expect_near(pair_probabilities(matrix(5e-324, 20, 20)), matrix(0.05, 20, 20))
  expect_near(pair_probabilities(matrix(1.7e308, 4, 50)), matrix(0.02, 4, 50))
})

test_that("probabilities use structure, take every form, and keep names", {
  expect_near(pair_probabilities(band(500))[1, 1:2], c(sqrt(5) - 1, 3 - sqrt(5)) / 2)
  expect_identical(pair_probabilities(upper.tri(diag(80), TRUE)), diag(80))
  # Half of a board's tilings cover its corner in each way.
  expect_near(sort(pair_probabilities(board(10))[1, ], TRUE)[1:3], c(0.5, 0.5, 0))
  x <- matrix(c(1, 3, 2, 4), 2, dimnames = list(c("a", "b"), c("y", "z")))
  expected <- array(c(0.4, 0.6, 0.6, 0.4), c(2, 2), dimnames(x))
  expect_equal(pair_probabilities(x), expected)
  expect_equal(pair_probabilities(as.data.frame(x)), expected)
  expect_equal(pair_probabilities(gmp::as.bigz(x) * gmp::as.bigz(10)^400), unname(expected))
  expect_identical(pair_probabilities(ones(0, 2)), ones(0, 2))
})

test_that("bad weights and arguments are named", {
  refused <- function(x, about, class = "gendet_error_input") {
    expect_error(pair_probabilities(x), about, fixed = TRUE, class = class)
  }
  with_entry <- function(value) replace(ones(2, 3), 6, value)
  refused(with_entry(-1e-300), "`x[2, 3]` is negative")
  refused(with_entry(NA), "`x[2, 3]` is missing")
  refused(with_entry(NaN), "`x[2, 3]` is `NaN`")
  refused(with_entry(Inf), "`x[2, 3]` is infinite")
  refused(gmp::as.bigz(with_entry(NA)), "`x[2, 3]` is missing")
  refused(with_entry("-1/3"), "`x[2, 3]` is negative")
  refused(with_entry(1i), "complex")
  refused(by_rows(c(1, 0), c(1, 0)), "column 2 of `x` is all zero", "gendet_error_infeasible")
  refused(cbind(1, matrix(0, 2, 2)), "at most 1 of the 2 rows", "gendet_error_infeasible")
  expect_error(pair_probabilities(magic, log = TRUE), class = "gendet_error_input")
  expect_error(permanent_minors(magic, TRUE), class = "gendet_error_input")
  expect_error(permanent_minors(magic, exact = NA), "exact", class = "gendet_error_input")
  skip_if_not_installed("Matrix")
  refused(Matrix::sparseMatrix(1:3, c(2, 3, 1), x = c(1, -1, 1)), "`x[2, 3]` is negative")
})
