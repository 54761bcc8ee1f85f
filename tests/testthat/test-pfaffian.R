skew <- function(upper) {
  upper[lower.tri(upper, diag = TRUE)] <- 0
  upper - t(upper)
}

test_that("small and special orders have their defined values", {
  expect_identical(pfaffian(by_rows(c(0, 0.3), c(-0.3, 0))), 0.3)
  expect_identical(pfaffian(skew(matrix(1:16, 4))), 5 * 15 - 9 * 14 + 13 * 10)
  expect_identical(pfaffian(skew(magic / 7)), 0)
  expect_identical(pfaffian(matrix(0, 0, 0)), 1)
  expect_identical(pfaffian(skew(ones(100))), 1)
  expect_digits(pfaffian(by_rows(c("0", "1/3"), c("-1/3", "0"))), "1/3")
  expect_identical(pfaffian(skew(ones(3)), log = TRUE), list(modulus = -Inf, sign = 0))
})

test_that("Pf(B A t(B)) is det(B) Pf(A), real, complex and exact", {
  withr::local_seed(1)
  for (n in c(2, 10, 60, 130)) {
    for (b in list(gaussian(n), complex_gaussian(n))) {
      expect_near(pfaffian(skew(b %*% skew(ones(n)) %*% t(b))), prod(eigen(b)$values))
    }
    b <- whole_matrix(n, 9)
    x <- b %*% skew(ones(n)) %*% t(b)
    expect_digits(pfaffian(x, exact = TRUE), mdet(b, exact = TRUE))
    expect_near(pfaffian(x), det(b))
  }
  b <- whole_matrix(12, 3) / 4 + 1i * whole_matrix(12, 3)
  expect_equal(pfaffian(b %*% skew(ones(12)) %*% t(b), exact = TRUE), mdet(b, exact = TRUE))
})

test_that("Schur's Pfaffian of fractions is a product", {
  x <- 1:12
  entries <- matrix(paste0(outer(x, x, "-"), "/", outer(x, x, "+")), 12)
  truth <- prod(gmp::as.bigq(entries[upper.tri(entries)]))
  expect_digits(pfaffian(entries), truth)
  expect_near(pfaffian(entries, exact = FALSE), as.double(truth))
})

test_that("it counts domino tilings, from a sparse matrix too", {
  skip_if_not_installed("Matrix")
  path <- skew(1 * (col(diag(12)) == row(diag(12)) + 1))
  signs <- Matrix::Matrix(diag(12) %x% path + path %x% diag((-1)^(1:12)), sparse = TRUE)
  # Kasteleyn (1961), and sequence A004003 of the OEIS.
  expect_digits(pfaffian(signs, exact = TRUE), "53060477521960000")
  expect_near(pfaffian(signs), 53060477521960000)
})

test_that("components are found in any order, and never made dense together", {
  skip_if_not_installed("Matrix")
  withr::local_seed(2)
  withr::local_options(gendet.max_gb = 0.05)
  lines <- sample(2e4)
  pairs <- Matrix::Diagonal(1e4) %x% by_rows(c(0, 1), c(-1, 0))
  expect_identical(pfaffian(pairs[lines, lines]), mdet(Matrix::Diagonal(2e4)[lines, ]))
  star <- matrix(0, 40, 40)
  star[1, ] <- runif(40)
  expect_identical(expect_silent(pfaffian(skew(star))), 0)
})

test_that("the promise holds: more precision, a warning, and no overflow", {
  withr::local_seed(3)
  near_singular <- function(n, noise) {
    b <- gaussian(n, n - 2)
    skew(b %*% skew(ones(n - 2)) %*% t(b) + noise * gaussian(n))
  }
  x <- near_singular(60, 1e-12)
  expect_near(expect_silent(pfaffian(x)), as.double(pfaffian(x, exact = TRUE)))
  twice <- function(n) skew(gaussian(n))[c(1, 1:(n - 1)), c(1, 1:(n - 1))]
  expect_identical(expect_silent(pfaffian(twice(30))), 0)
  expect_warning(pfaffian(twice(32)), "may be zero", class = "gendet_warning_accuracy")
  scales <- c(1e150, 1e-150, 1e100, 1e-100)
  expect_near(pfaffian(skew(matrix(1:16, 4) * outer(scales, scales))), 79)
  expect_warning(pfaffian(skew(ones(4) * 1e200)), "1e400", class = "gendet_warning_range")
  expect_near(unlist(pfaffian(skew(ones(6) * -1e200), log = TRUE)), c(600 * log(10), -1))
})

test_that("batches keep their names, and missing entries give NA", {
  expect_identical(pfaffian(list(a = skew(ones(2)), b = -skew(ones(2)))), c(a = 1, b = -1))
  expect_identical(pfaffian(outer(skew(ones(4)), 1:3)), c(1, 4, 9))
  expect_true(identical(pfaffian(skew(replace(ones(4), 5, NA))), NA_real_))
})

test_that("a matrix that is not skew gets an error that names a cell", {
  refused <- function(x, text) {
    expect_error(pfaffian(x), text, fixed = TRUE, class = "gendet_error_input")
  }
  x <- skew(ones(4)) / 3
  refused(ones(2), "[1, 1] is not zero")
  refused(replace(x, 8, 1), "[4, 2] is not minus its entry [2, 4]")
  refused(list(x, x + 1e-9 * lower.tri(x)), "`x[[2]]`")
  refused(by_rows(c(0, 1i), c(1i, 0)), "[1, 2]")
  refused(by_rows(c("0", "1"), c("-1.000000000000000000001", "0")), "[1, 2]")
  expect_identical(pfaffian(x + 1e-15 * !upper.tri(x)), pfaffian(x))
  expect_error(pfaffian(ones(2, 3)), class = "gendet_error_shape")
  expect_error(pfaffian(x, TRUE), class = "gendet_error_input")
})

test_that("work past the limits is refused", {
  x <- withr::with_seed(1, gaussian(600))
  withr::local_options(gendet.max_hours = 1e-4, gendet.max_gb = 0.002)
  expect_error(pfaffian(x - t(x)), "max_gb", class = "gendet_error_too_large")
  withr::local_options(gendet.max_gb = 4)
  expect_error(pfaffian(x - t(x), exact = TRUE), "max_hours", class = "gendet_error_too_large")
})
