test_that("small characteristic polynomials are those of the textbooks", {
  expect_identical(coef(char_poly(magic)), c(-360, 24, -15, 1))
  expect_identical(coef(char_poly(by_rows(c(0, 1), c(1, 0)))), c(-1, 0, 1))
  expect_digits(coef(char_poly(hilbert(2)), exact = TRUE), c("1/12", "-4/3", "1"))
  expect_identical(spelt(char_poly(0.1, symbol = "a b")), c("1 `a b`", "-1/10 1"))
  expect_identical(coef(char_poly(matrix(0, 0, 0))), 1)
  expect_identical(coef(char_poly(matrix(0, 3, 3))), c(0, 0, 0, 1))
  expect_identical(
    spelt(char_poly(by_rows(c("a", "b"), c("c", "d")), symbol = "z")),
    c("1 z^2", "-1 z*a", "-1 z*d", "1 a*d", "-1 b*c")
  )
})

test_that("the roots are the eigenvalues", {
  set.seed(12)
  from_roots <- function(roots) Reduce(function(p, root) c(0, p) - root * c(p, 0), roots, 1)
  walk <- matrix(stats::runif(144), 12)
  matrices <- list(
    gaussian(7), matrix(sample(0:99, 900, TRUE), 30), stats::cor(gaussian(60, 15)),
    walk / rowSums(walk), stats::toeplitz(c(2, -1, rep(0, 38))), diag(20) + 1
  )
  for (x in matrices) {
    roots <- eigen(x, only.values = TRUE)$values
    sizes <- from_roots(-Mod(roots))
    expect_lt(max(Mod(coef(char_poly(x)) - from_roots(roots)) / sizes), 1e-9)
  }
  expect_equal(sort(Re(polyroot(coef(char_poly(cor(trees)))))), rev(eigen(cor(trees))$values))
})

test_that("large structured matrices have their known determinants", {
  binomial <- function(n) gmp::chooseZ(n, 0:n) * (-1)^(0:n)
  ar1 <- coef(symdet(symbol_matrix(50, "ar1")), exact = TRUE)
  expect_digits(ar1, c(rbind(as.character(binomial(49)), "0"))[1:99])
  half <- gmp::as.bigq(1, 2)
  exchangeable <- as.function(symdet(symbol_matrix(50, "exchangeable")))
  expect_digits(exchangeable(half), half^49 * (1 + 49 * half))
  expect_digits(coef(char_poly(diag(60)), exact = TRUE), binomial(60))
  expect_identical(n_terms(symdet(outer(0:39, 0:39, sprintf, fmt = "%d + a*%d"))), 0)
})

test_that("any entry is negated as a whole", {
  values <- list(a = 2, b = 3, lambda = 7)
  entries <- c(
    "-a", "a - b", "-a + b", "-a^2", "a*b/5", " a", "+a", "- -a", "-1e-3", "a^-1", "(a + b)*a",
    "a \u2212 b", "\u2212a", "-0", "-1/3"
  )
  for (entry in entries) {
    x <- matrix(entry, 2, 2)
    value <- eval(str2lang(gsub("\u2212", "-", entry)), values)
    expect_equal(eval(as.expression(char_poly(x)), values), 49 - 14 * value, info = entry)
  }
})

test_that("every form of a matrix gives one polynomial", {
  forms <- list(
    as.data.frame(magic), gmp::as.bigz(magic), gmp::as.bigq(magic), as.table(magic),
    matrix(as.character(magic), 3), matrix(as.list(magic), 3)
  )
  if (requireNamespace("Matrix", quietly = TRUE)) {
    forms <- c(forms, list(Matrix::Matrix(magic, sparse = TRUE), Matrix::Matrix(magic)))
  }
  for (x in forms) expect_identical(coef(char_poly(x)), c(-360, 24, -15, 1))
})

test_that("bad input is named as the user wrote it", {
  cells <- by_rows(c("a", "v[1]"), c("sin(t)", "d"))
  for (symbol in c("a", "v", "t")) {
    expect_error(char_poly(cells, symbol = symbol), "already uses", class = "gendet_error_input")
  }
  unbalanced <- matrix("a) + (b")
  expect_error(char_poly(unbalanced), '"a) + (b"', fixed = TRUE, class = "gendet_error_input")
  for (entry in list(NA, Inf, 1i, "1/0")) {
    x <- matrix(c(1, entry, 2, 3), 2)
    expect_error(char_poly(x), "Entry [", fixed = TRUE, class = "gendet_error_input")
  }
  expect_error(char_poly(matrix(1:6, 2)), "2 x 3", class = "gendet_error_shape")
  expect_error(char_poly(1:3), "matrix", class = "gendet_error_shape")
  expect_error(char_poly(), "missing", class = "gendet_error_input")
  expect_error(char_poly(magic, "x"), "must be empty", class = "gendet_error_input")
  expect_error(char_poly(magic, symbol = NA), "symbol", class = "gendet_error_input")
  expect_identical(expect_error(char_poly(matrix("+")))$call, quote(char_poly(matrix("+"))))
})

test_that("coef() gives every power's coefficient", {
  expect_identical(coef(symdet(matrix("x^2 - 2*x + 1"))), c(1, -2, 1))
  expect_identical(coef(symdet(matrix("x^3/2 + y - y"))), c(0, 0, 0, 0.5))
  expect_identical(coef(symdet(matrix("0"))), 0)
  expect_identical(coef(symdet(1)), c(0, 1))
  expect_warning(coef(symdet(matrix("1e400*x"))), class = "gendet_warning_range")

  cells <- char_poly(by_rows(c("a", "b"), c("c", "d")))
  expect_identical(coef(cells, "lambda"), c("a*d - b*c", "-a - d", "1"))
  expect_identical(coef(symdet(matrix("`a b`^2*y/3")), "a b"), c("0", "0", "1/3*y"))
  expect_identical(coef(symdet(2, TRUE), "v[2, 1]"), c("v[1,1]*v[2,2]", "0", "-1"))
  expect_error(coef(cells), "unknown = ", class = "gendet_error_input")
  expect_error(coef(symdet(30)), "unknown = ", class = "gendet_error_input")
  expect_error(coef(cells, "z"), '"lambda"', class = "gendet_error_input")
  expect_error(coef(symdet(2), "v[3,1]"), "does not have", class = "gendet_error_input")
  expect_error(coef(cells, 1), "one string", class = "gendet_error_input")
})
