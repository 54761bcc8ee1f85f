test_that("the formula of an order has the definition's terms, in its order", {
  for (p in 1:6) {
    for (symmetric in c(FALSE, TRUE)) {
      expect_identical(as.data.frame(symdet(p, symmetric)), terms_by_definition(p, symmetric))
      expect_identical(
        as.data.frame(symperm(p, symmetric)), terms_by_definition(p, symmetric, signed = FALSE)
      )
    }
  }
  expect_identical(spelt(symdet(0)), "1 1")
  expect_identical(spelt(symdet(1, symbol = "a b")), "1 `a b`[1,1]")
})

test_that("the formula of an order holds no terms", {
  expect_identical(object.size(symdet(20)), object.size(symdet(2)))
  diagonal <- paste0("v[", 1:100, ",", 1:100, "]", collapse = "*")
  expect_identical(as.data.frame(head(symdet(100, TRUE), 1))$term, diagonal)
})

test_that("patterns have their published numbers of terms", {
  count <- function(orders, pattern, formula = symdet) {
    vapply(orders, function(p) n_terms(formula(symbol_matrix(p, pattern))), 0)
  }
  # OEIS A002135, A002370, A084575, A003239, A019448 and A019447.
  expect_identical(count(2:7, "symmetric"), c(2, 5, 17, 73, 388, 2461))
  expect_identical(count(3:8, "skew"), c(0, 6, 0, 120, 0, 5250))
  expect_identical(count(c(6, 10), "circulant"), c(68, 7492))
  expect_identical(count(c(6, 10), "circulant", symperm), c(80, 9252))
  expect_identical(count(5:8, "hankel"), c(58, 231, 1016, 4782))
  expect_identical(count(2:5, "toeplitz"), c(2, 4, 12, 35))
  expect_identical(count(25, "tridiagonal"), 121393)
  expect_identical(count(0:6, "vandermonde"), factorial(0:6))
})

test_that("each pattern has the entries that it should", {
  v <- c(2, 3, 5, 7, 11)
  square <- matrix(1:9, 3)
  at <- function(pattern, v) {
    matrix(vapply(str2expression(symbol_matrix(3, pattern)), eval, 0, list(v = v)), 3)
  }
  upper <- square * upper.tri(square)
  expect_equal(at("general", square), square)
  expect_equal(at("symmetric", square), upper + t(upper) + diag(diag(square)))
  expect_equal(at("correlation", square), upper + t(upper) + diag(3))
  expect_equal(at("skew", square), upper - t(upper))
  expect_equal(at("tridiagonal", square), replace(square, c(3, 7), 0))
  expect_equal(at("toeplitz", v), toeplitz(v[1:3]))
  expect_equal(at("hankel", v), by_rows(v[1:3], v[2:4], v[3:5]))
  expect_equal(at("circulant", v), by_rows(c(2, 3, 5), c(5, 2, 3), c(3, 5, 2)))
  expect_equal(at("vandermonde", v), outer(v[1:3], 0:2, "^"))
  expect_equal(at("ar1", 0.5), toeplitz(0.5^(0:2)))
  expect_equal(at("exchangeable", 0.5), toeplitz(c(1, 0.5, 0.5)))
  expect_error(symbol_matrix(3, "band"), "pattern", class = "gendet_error_input")
  expect_error(symbol_matrix(1e6), class = "gendet_error_too_large")
})

test_that("unknowns are ordered row by row, and terms by their exponents", {
  formula <- symdet(by_rows(c("z", "b"), c("a", "z + a")))
  expect_identical(spelt(formula), c("1 z^2", "1 z*a", "-1 b*a"))
  expect_identical(spelt(symdet(by_rows(c("T", "i"), c("e", "c")))), c("1 T*c", "-1 i*e"))
})

test_that("characteristic polynomials, Jacobians and resultants work", {
  shifted <- matrix(paste(magic, ifelse(diag(3) == 1, "- x", "")), 3)
  expect_identical(spelt(symdet(shifted)), c("-1 x^3", "15 x^2", "-24 x", "360 1"))

  polar <- expression(r * cos(t), r * sin(t))
  jacobian <- symdet(cbind(lapply(polar, D, "r"), lapply(polar, D, "t")))
  expect_identical(spelt(jacobian), c("1 cos(t)^2*r", "1 r*sin(t)^2"))

  sylvester <- by_rows(c("a", "b", "c"), c("2*a", "b", "0"), c("0", "2*a", "b"))
  expect_identical(spelt(symdet(sylvester)), c("4 a^2*c", "-1 a*b^2"))
})

test_that("coefficients are exact", {
  expect_identical(n_terms(symdet(by_rows(c("0.1*a", "0.3*a"), c("b/3", "b")))), 0)
  expect_identical(n_terms(symdet(outer(0:5, 0:5, sprintf, fmt = "%d + a*%d"))), 0)
  expect_identical(spelt(symdet(hilbert(4))), "1/6048000 1")
  expect_identical(spelt(symdet(matrix(list(0.1, 0, 0, quote(0.3 * a)), 2))), "3/100 a")
  expect_identical(spelt(symdet(matrix("a/(1/2 - (-2/3)^-1*3)"))), "1/5 a")
  expect_identical(spelt(symdet(matrix(2^62))), "4611686018427387904 1")
  binomials <- as.data.frame(symdet(matrix("(1 + x)^200")), exact = TRUE)$coefficient
  expect_identical(binomials, as.character(gmp::chooseZ(200, 200:0)))
})

test_that("entries follow R's precedence", {
  values <- list(a = 2, b = 3, v = c(5, 7))
  entries <- c(
    "-a^2", "a^-b", "2^-2*a", "a - b - 1", "a/b/2", "a^b^2", "-(a + b)^2/-4", "a**2", "1e-1*v[2L]",
    "a*-b", "(a + b)^0", "1/(a*b)^2", "exp(-a^2/2)", "log(a, b)", "(-a)^3", "0x10*a", "a^(1/2)"
  )
  for (entry in entries) {
    formula <- symdet(matrix(entry))
    expect_near(eval(as.expression(formula), values), eval(str2lang(entry), values), 1e-14)
  }
})

test_that("random matrices of expressions have the value that det() gives", {
  set.seed(31)
  pool <- c("0", "0", "1", "-2/3", "a", "b - a", "(a + 0.5*b)^2", "sin(a)", "1/b", "u[2]*a", "c")
  values <- list(a = 0.7, b = -1.3, c = 2.1, u = c(0, 1.9))
  for (trial in 1:40) {
    n <- sample(5, 1)
    x <- matrix(sample(pool, n^2, TRUE), n)
    numbers <- matrix(vapply(str2expression(x), eval, 0, values), n)
    expect_equal(eval(as.expression(symdet(x)), values), det(numbers))
    wide <- symperm(x[-1, , drop = FALSE])
    expect_equal(eval(as.expression(wide), values), permanent(numbers[-1, , drop = FALSE]))
  }
})

test_that("the same numbers give the same formula in any form", {
  forms <- list(magic, as.data.frame(magic), gmp::as.bigz(magic), gmp::as.bigq(magic))
  if (requireNamespace("Matrix", quietly = TRUE)) {
    forms <- c(forms, list(Matrix::Matrix(magic, sparse = TRUE)))
  }
  for (x in forms) expect_identical(spelt(symdet(x)), "360 1")
  frame <- data.frame(first = c("a", "b"), second = 1:2, stringsAsFactors = TRUE)
  expect_identical(spelt(symdet(frame)), c("2 a", "-1 b"))
})

test_that("the formula does not depend on the threads", {
  skip_if_not_installed("withr")
  x <- symbol_matrix(9, "circulant")
  on_threads <- function(threads) withr::with_options(list(gendet.threads = threads), symdet(x))
  expect_identical(on_threads(2), on_threads(1))
})

test_that("bad arguments are named", {
  for (x in list(2.5, -1, NA, NA_real_, Inf, "4", 1:2, NULL, TRUE, list(1, 2), sum)) {
    expect_error(symdet(x), "`x`", class = "gendet_error_input")
  }
  expect_error(symdet(3, NA), "symmetric", class = "gendet_error_input")
  expect_error(symdet(3, symbol = ""), "symbol", class = "gendet_error_input")
  expect_error(symdet(3, TRUE, "a"), "must be empty", class = "gendet_error_input")
  expect_error(symdet(matrix("a", 2, 3)), "2 x 3", class = "gendet_error_shape")
  expect_error(symdet(symbol_matrix(2), TRUE), "[1, 2]", fixed = TRUE, class = "gendet_error_input")
  expect_identical(n_terms(symdet(by_rows(c("a", "b + b"), c("2*b", "c")), TRUE)), 2)
  expect_identical(expect_error(symdet(matrix("a +")))$call, quote(symdet(matrix("a +"))))
})

test_that("a bad entry is named, with its fault", {
  faults <- c(
    "b +" = "ends too soon", "2x" = "needs a `*`", " " = "empty", "f(x)" = "`f()`",
    "a/0" = "divides by zero", "x^10001" = "limit of 10000", "(x^200)^200" = "limit of 10000",
    "v[i]" = "index", "Inf" = "Inf", "2i" = "complex", "a; b" = "; b", "a <- 1" = "<- 1",
    "base::sin(x)" = "::sin", "9^9^9" = "limit"
  )
  faults[paste0(strrep("(", 1e5), "x", strrep(")", 1e5))] <- "limit of 40"
  faults[paste0("1/(", strrep("9^9999*", 300), "1)")] <- "limit of 39,000 digits"
  for (i in seq_along(faults)) {
    x <- matrix(c("a", names(faults)[[i]], "c", "d"), 2)
    error <- expect_error(symdet(x), "Entry [2, 1]", fixed = TRUE, class = "gendet_error_input")
    expect_match(conditionMessage(error), faults[[i]], fixed = TRUE)
  }
  for (entry in list(NA, NA_character_, 1i, NULL, 1:2, sum)) {
    expect_error(symdet(matrix(list(entry))), "[1, 1]", fixed = TRUE, class = "gendet_error_input")
  }
})

test_that("entries are never run", {
  mark <- tempfile()
  code <- call("sin", call("file.create", mark))
  expect_error(symdet(matrix(deparse1(code))), "file.create", class = "gendet_error_input")
  expect_error(symdet(matrix(list(code))), "file.create", class = "gendet_error_input")
  expect_false(file.exists(mark))
})

test_that("a mutated entry is refused, or means what it does to R", {
  set.seed(32)
  good <- strsplit(c("(a + 2.5*b)^2 - v[1]/3", "exp(-a)*1e-2 + `b`^-1"), "")
  alphabet <- strsplit("()[]^*/+-.,`\"\\ex019Li #", "")[[1]]
  values <- list(a = 0.5, b = 1.25, v = seq_len(200))
  read <- 0
  for (trial in 1:250) {
    entry <- paste(mutate(sample(good, 1)[[1]], alphabet), collapse = "")
    formula <- tryCatch(symdet(matrix(entry)), gendet_error_input = function(error) NULL)
    if (is.null(formula)) next
    code <- str2lang(entry)
    if (!all(all.vars(code) %in% names(values))) next
    expected <- tryCatch(eval(code, values), error = function(error) NULL)
    if (length(expected) != 1 || !is.finite(expected)) next
    read <- read + 1
    expect_equal(eval(as.expression(formula), values), expected, info = entry)
  }
  expect_gt(read, 30)
})

test_that("a power in many unknowns is admitted if they move together", {
  skip_if_not_installed("withr")
  withr::local_options(gendet.max_gb = 0.005)
  expect_identical(n_terms(symdet(matrix("(1 + a*b*c + (a*b*c)^2 + (a*b*c)^3)^100"))), 301)
})

test_that("what is too large is refused with its size", {
  skip_if_not_installed("withr")
  expect_error(symdet(1001), "order 1000", class = "gendet_error_too_large")
  expect_error(symdet(symbol_matrix(13)), "6,227,020,800 terms", class = "gendet_error_too_large")
  expect_error(symdet(symbol_matrix(90, "tridiagonal")), "terms", class = "gendet_error_too_large")
  expect_error(symdet(matrix("(a + b + c + d + e)^9999")), class = "gendet_error_too_large")
  withr::local_options(gendet.max_gb = 0.003)
  expect_error(symdet(symbol_matrix(11, "hankel")), "max_gb", class = "gendet_error_too_large")
})
